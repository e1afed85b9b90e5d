import type { Client } from "@fluxfloor/client";
import { FluxfloorError, type StudyDocument } from "@fluxfloor/contracts";
import { formatDuration } from "@fluxfloor/report/numbers";
import { prepareFolder } from "../inputs/files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import type { Step } from "../terminal/progress.ts";
import { studyResultsText } from "../terminal/study-text.ts";
import { print, printList } from "../terminal/table.ts";
import { type OutputFlags, printWarnings, watch, writeReport } from "./follow.ts";

function studyStep({ status, progress, spec }: StudyDocument): Step {
  if (status !== "running") return { stage: status };
  const { sweepsDone, sweepsTotal, etaSeconds } = progress;
  const left = etaSeconds ? `, ${formatDuration(etaSeconds)} left` : "";
  return {
    stage: status,
    fraction: sweepsDone / sweepsTotal,
    detail: `${sweepsDone} of ${spec.solve ? "about " : ""}${sweepsTotal} sweeps${left}`,
  };
}

export function announceStudy({ id, estimate, warnings }: StudyDocument): void {
  console.error(`Submitted study ${id}`);
  console.error(
    `Estimated work: ${estimate.sweeps} sweeps, ${formatDuration(estimate.coreSeconds)} of one core`,
  );
  printWarnings(warnings, "cost");
}

export function watchStudy(client: Client, id: string): Promise<StudyDocument> {
  return watch("study", id, studyStep, (options) => client.waitForStudy(id, options));
}

/** Prints a finished study's rows and warnings, and writes its report. Then throws unless it completed. */
export async function presentStudy(
  client: Client,
  study: StudyDocument,
  flags: OutputFlags,
): Promise<void> {
  const { id, status, error, warnings } = study;
  const results = await client.getStudyResults(id);
  if (results.items.length > 0) {
    print(results, flags, () => studyResultsText(study, results.items, flags.all));
    printWarnings(warnings, "results");
    if (flags.out !== undefined) await writeReport(client, id, flags.out, "buildStudyReport");
  }
  if (status === "cancelled") throw new FluxfloorError("conflict", `Study ${id} was cancelled.`);
  if (error) throw new FluxfloorError("job-failed", `Study ${id} failed. ${error.message}`);
}

export function listStudies(flags: ServerFlags & { search?: string }): Promise<void> {
  return withSession(flags, async ({ client }) => {
    const { items, nextCursor } = await client.listStudies({ search: flags.search, limit: 50 });
    printList(items, flags, [
      { title: "id", text: ({ id }) => id },
      { title: "name", text: ({ name }) => name ?? "" },
      { title: "varies", text: ({ spec }) => Object.keys(spec.vary).join(", ") },
      { title: "solves for", text: ({ spec }) => spec.solve?.for ?? "" },
      { title: "status", text: ({ status }) => status },
      { title: "sweeps", text: ({ progress }) => String(progress.sweepsDone), align: "right" },
      { title: "submitted", text: ({ createdAt }) => createdAt },
    ]);
    if (nextCursor) console.error("These are the newest. Use --search to find older ones.");
  });
}

export function showStudy(id: string, flags: ServerFlags & OutputFlags): Promise<void> {
  if (flags.out !== undefined) prepareFolder(flags.out);
  return withSession(flags, async ({ client }) => {
    await client.getStudy(id);
    await presentStudy(client, await watchStudy(client, id), flags);
  });
}

export function cancelStudy(id: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.cancelStudy(id);
    console.log(`Cancelled study ${id}`);
  });
}

export function deleteStudy(id: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.deleteStudy(id);
    console.log(`Deleted study ${id} and its sweeps`);
  });
}
