import { FluxfloorError } from "@fluxfloor/contracts";
import { writeBytes } from "../inputs/files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { budgetTables, noiseFloorTable } from "../terminal/budget-text.ts";
import { print } from "../terminal/table.ts";

type Flags = ServerFlags & { detector?: string };

export function budget(id: string, flags: Flags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    const sweep = await client.getSweep(id);
    const [found, { best }] = await Promise.all([
      client.getBudget(id, flags.detector),
      client.getLimits(id),
    ]);
    print(found, flags, () => budgetTables(sweep, found, best));
  });
}

export function noiseFloor(id: string, flags: Flags & { out?: string }): Promise<void> {
  const { detector, out } = flags;
  if (out !== undefined && !/\.(fits|csv)$/i.test(out)) {
    const cause = `--out: ${out} must end in .fits, for EXOSIMS, or in .csv.`;
    throw new FluxfloorError("invalid-request", cause);
  }
  return withSession(flags, async ({ client }) => {
    const floor = await client.getNoiseFloor(id, detector);
    print(floor, flags, () => noiseFloorTable(floor));
    for (const { message } of floor.warnings) console.error(`Warning: ${message}`);
    if (out === undefined) return;
    const bytes = /\.csv$/i.test(out)
      ? client.getCsv(id, "noise-floor", { detector })
      : client.getNoiseFloorFits(id, detector);
    await writeBytes(out, await bytes);
    console.error(`Wrote ${out}`);
  });
}
