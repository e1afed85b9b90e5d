import { parseReference, type SweepItem } from "@fluxfloor/contracts";
import { NOT_HELD_OUT, quoted } from "@fluxfloor/report/quoted";
import { prepareFolder } from "../inputs/files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { fluxText } from "../terminal/cells.ts";
import { printList } from "../terminal/table.ts";
import { type OutputFlags, presentSweep, watchSweep } from "./follow.ts";

function bestText({ bestLimit }: SweepItem): string {
  if (!bestLimit) return "";
  const { fluxRatio, biased } = quoted(bestLimit);
  return fluxText(fluxRatio) + (biased ? `, ${NOT_HELD_OUT}` : "");
}

export function listSweeps(
  flags: ServerFlags & { search?: string; study?: string },
): Promise<void> {
  return withSession(flags, async ({ client }) => {
    const study = flags.study && (await client.getStudy(flags.study)).id;
    const { items, nextCursor } = await client.listSweeps({
      search: flags.search,
      study,
      limit: 50,
    });
    printList(items, flags, [
      { title: "id", text: ({ id }) => id },
      { title: "name", text: ({ name }) => name ?? "" },
      { title: "instrument", text: ({ instrument }) => parseReference(instrument).name },
      { title: "status", text: ({ status }) => status },
      { title: "datasets", text: ({ progress }) => String(progress.datasetsDone), align: "right" },
      { title: "submitted", text: ({ createdAt }) => createdAt },
      { title: "best limit", text: bestText },
    ]);
    if (nextCursor) console.error("These are the newest. Use --search to find older ones.");
    if (study || flags.json || (await client.listStudies({ limit: 1 })).items.length === 0) return;
    console.error("Studies have their own sweeps: see fluxfloor study list, and --study ID here.");
  });
}

export function showSweep(id: string, flags: ServerFlags & OutputFlags): Promise<void> {
  if (flags.out !== undefined) prepareFolder(flags.out);
  return withSession(flags, async ({ client }) => {
    await client.getSweep(id);
    await presentSweep(client, await watchSweep(client, id), flags);
  });
}

export function cancelSweep(id: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.cancelSweep(id);
    console.log(`Cancelled sweep ${id}`);
  });
}

export function deleteSweep(id: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.deleteSweep(id);
    console.log(`Deleted sweep ${id}`);
  });
}
