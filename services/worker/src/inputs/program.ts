import { artifactsOf } from "@fluxfloor/detection";
import type { Attempt } from "../attempt.ts";
import { storedInputs } from "./stored-inputs.ts";
import { withFiles } from "./with-files.ts";

/** Sees that the thread pool holds a sweep's program, under the sweep's id. */
export async function ensureProgram(attempt: Attempt, sweepId: string): Promise<void> {
  const { pool, results, persist } = attempt;
  if (pool.has(sweepId)) return;
  const { plan, preparation } = await persist(() => results.getPlan("sweep", sweepId));
  if (!preparation) throw new Error(`Sweep ${sweepId} is not prepared`);
  const { blobs } = await storedInputs(attempt, plan, artifactsOf(plan));
  await withFiles(attempt, blobs, (files, signal) =>
    pool.compile(sweepId, { plan, preparation }, files, signal),
  );
}
