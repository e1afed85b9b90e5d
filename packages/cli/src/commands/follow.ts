import { join, resolve } from "node:path";
import type { Client, WaitOptions } from "@fluxfloor/client";
import {
  FluxfloorError,
  hasCode,
  messageOf,
  type SweepDocument,
  type Warning,
} from "@fluxfloor/contracts";
import { describeEstimate, describePrecision } from "@fluxfloor/report/effort";
import { writeBytes } from "../inputs/files.ts";
import { limitsText } from "../terminal/limits-text.ts";
import { progressLine, type Step, sweepStep } from "../terminal/progress.ts";
import { print } from "../terminal/table.ts";

export interface OutputFlags {
  json?: boolean;
  all?: boolean;
  out?: string;
}

const OF_COST = ["long-sweep", "long-study", "no-blas"];

/** Those about the cost come before the wait, and the others after it. */
export function printWarnings(warnings: Warning[], about: "cost" | "results"): void {
  for (const { code, message } of warnings) {
    if (OF_COST.includes(code) === (about === "cost")) console.error(`Warning: ${message}`);
  }
}

/** Says what a sweep will cost, while there is still time to cancel it. */
export function announceSweep(sweep: SweepDocument): void {
  console.error(`Submitted sweep ${sweep.id}`);
  const work = [describeEstimate(sweep), describePrecision(sweep)].filter(Boolean).join(", ");
  if (work) console.error(`Estimated work: ${work}`);
  printWarnings(sweep.warnings, "cost");
}

/** Shows the progress of a sweep, a study or an observation until it ends, however it ends. */
export async function watch<T>(
  what: "sweep" | "study" | "observation",
  id: string,
  stepOf: (document: T) => Step,
  wait: (options: WaitOptions<T>) => Promise<T>,
): Promise<T> {
  const line = progressLine();
  try {
    return await wait({
      onProgress: (document) => line.show(stepOf(document)),
      onAway: () => line.show({ stage: "waiting for the server to come back" }),
    });
  } catch (error) {
    if (!hasCode(error, "unavailable")) throw error;
    throw new FluxfloorError(
      "unavailable",
      `${messageOf(error)}\nThe ${what} is kept, and goes on when the server does. ` +
        `To follow it, run: fluxfloor ${what} show ${id}`,
    );
  } finally {
    line.clear();
  }
}

export function watchSweep(client: Client, id: string): Promise<SweepDocument> {
  return watch("sweep", id, sweepStep, (options) => client.waitForSweep(id, options));
}

export async function writeReport(
  client: Client,
  id: string,
  folder: string,
  build: "buildReport" | "buildStudyReport" | "buildObservationReport" = "buildReport",
): Promise<void> {
  const [report, { parseHTML }] = await Promise.all([
    import("@fluxfloor/report"),
    import("linkedom"),
  ]);
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const files = await report[build](client, id, document).catch((error) => {
    if (!hasCode(error, "unavailable")) throw error;
    const command = `fluxfloor ${build === "buildReport" ? "sweep" : "study"} show ${id} --out FOLDER`;
    const cure = `The results are kept. For their report, run: ${command}`;
    throw new FluxfloorError("unavailable", `${messageOf(error)}\n${cure}`);
  });
  for (const { name, bytes } of files) await writeBytes(join(folder, name), bytes);
  console.error(`Wrote the report, ${files.length} files, to ${folder}`);
  console.error(`For its plots, open ${resolve(folder, "report.html")}`);
}

/** Prints a finished sweep's limits and warnings, and writes its report. Throws if it has none. */
export async function presentSweep(
  client: Client,
  sweep: SweepDocument,
  flags: OutputFlags,
): Promise<void> {
  const { id, status, error, warnings } = sweep;
  if (status === "cancelled") throw new FluxfloorError("conflict", `Sweep ${id} was cancelled.`);
  if (status !== "completed") {
    throw new FluxfloorError("job-failed", `Sweep ${id} failed: ${error?.message}`);
  }
  const limits = await client.getLimits(id);
  const hasCurve = sweep.spec.companions.length > 1 && !flags.json;
  const curve = hasCurve ? await client.getContrastCurve(id) : undefined;
  print(limits, flags, () => limitsText({ sweep, limits, curve }, flags.all));
  printWarnings(warnings, "results");
  if (flags.out !== undefined) await writeReport(client, id, flags.out);
}
