import { type ScheduleDocument, type Verdict, verdictSchema } from "@fluxfloor/contracts";
import type { ResultsClient } from "@fluxfloor/runtime";
import { Counter, Gauge, type Registry } from "prom-client";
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
  const up = gauge(
    "dependency_up",
    "1 while the store answers, or the queue takes jobs",
    "dependency",
  );
  const jobs = gauge("queue_jobs", "Jobs in the queue", "state");
  const verdicts = gauge("schedule_verdict", "1 for the last verdict", "schedule", "verdict");
  const drift = gauge("schedule_drift", "1 while the last verdict is drift", "schedule");
  const enqueueFailures = new Counter({
    name: "fluxfloor_enqueue_failures_total",
    help: "Attempts to enqueue jobs that failed, and will be made again",
    registers: [registry],
  });

  return async () => {
    const [takesJobs, depth, last] = await Promise.all([
      queue.check().then(
        () => true,
        () => false,
      ),
      queue.depth().catch(() => undefined),
      readVerdicts(results).catch(() => undefined),
    ]);
    for (const each of [jobs, verdicts, drift, enqueueFailures]) each.reset();
    enqueueFailures.inc(queue.failures().count);
    up.set({ dependency: "queue" }, takesJobs ? 1 : 0);
    up.set({ dependency: "results" }, last ? 1 : 0);
    for (const [state, count] of Object.entries(depth ?? {})) jobs.set({ state }, count);
    for (const [schedule, settled] of last ?? []) {
      drift.set({ schedule }, Number(settled === "drift"));
      for (const verdict of SETTLED)
        verdicts.set({ schedule, verdict }, Number(settled === verdict));
    }
  };
}
