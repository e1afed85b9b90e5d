import type { Problem } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";
import { judgeRun } from "../schedules/judge-run.ts";
import { UNFINISHED } from "./find-sweep.ts";

export type Ending =
  | { status: "completed" | "cancelled" }
  | { status: "failed"; problem: Pick<Problem, "code" | "detail"> };

/**
 * Ends a sweep and judges its scheduled run, in the caller's transaction. The first ending stays:
 * false where the sweep has had one, or is gone.
 */
export async function finishSweep(tx: Queries, id: string, ending: Ending): Promise<boolean> {
  const problem = ending.status === "failed" ? ending.problem : undefined;
  const [sweep] = await tx.sweep.updateManyAndReturn({
    where: { id, status: { in: UNFINISHED } },
    data: {
      status: ending.status,
      errorCode: problem?.code,
      errorMessage: problem?.detail.replaceAll("\0", ""),
      finishedAt: new Date(),
    },
  });
  if (!sweep) return false;
  await tx.jobStart.deleteMany({ where: { sweepId: id } });
  await judgeRun(tx, sweep);
  return true;
}
