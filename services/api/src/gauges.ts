import { type ScheduleDocument, type Verdict, verdictSchema } from "@fluxfloor/contracts";
import type { ResultsClient } from "@fluxfloor/runtime";
import { Gauge, type Registry } from "prom-client";
import type { Context } from "./context.ts";
import { allSchedules } from "./schedules/runs.ts";

const SETTLED = verdictSchema.options.filter((verdict) => verdict !== "pending");

/** An alert on drift must not clear just because the next run has begun. */
async function settledVerdict(
  results: ResultsClient,
  { name, lastVerdict }: ScheduleDocument,
): Promise<[string, Verdict | undefined]> {
  if (lastVerdict !== "pending") return [name, lastVerdict ?? undefined];
  const { items } = await results.listRuns(name, { limit: 2 });
  return [name, items.find(({ verdict }) => verdict !== "pending")?.verdict];
}

async function readVerdicts(results: ResultsClient): Promise<[string, Verdict | undefined][]> {
  const schedules = await allSchedules(results);
  return Promise.all(schedules.map((schedule) => settledVerdict(results, schedule)));
}

/** Returns a function that reads the gauges anew. What cannot be read is left out, not zero. */
export function createGauges({ queue, results }: Context, registry: Registry): () => Promise<void> {
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name: `fluxfloor_${name}`, help, labelNames, registers: [registry] });
  const up = gauge("dependency_up", "1 while the dependency answers", "dependency");
  const jobs = gauge("queue_jobs", "Jobs in the queue", "state");
  const verdicts = gauge("schedule_verdict", "1 for the last verdict", "schedule", "verdict");
  const drift = gauge("schedule_drift", "1 while the last verdict is drift", "schedule");

  return async () => {
    const [depth, last] = await Promise.all([
      queue.depth().catch(() => undefined),
      readVerdicts(results).catch(() => undefined),
    ]);
    for (const each of [jobs, verdicts, drift]) each.reset();
    up.set({ dependency: "queue" }, depth ? 1 : 0);
    up.set({ dependency: "results" }, last ? 1 : 0);
    for (const [state, count] of Object.entries(depth ?? {})) jobs.set({ state }, count);
    for (const [schedule, settled] of last ?? []) {
      drift.set({ schedule }, Number(settled === "drift"));
      for (const verdict of SETTLED)
        verdicts.set({ schedule, verdict }, Number(settled === verdict));
    }
  };
}
