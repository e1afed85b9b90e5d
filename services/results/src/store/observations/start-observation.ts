import type { ObservationPlan } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { UNFINISHED } from "../sweeps/find-sweep.ts";
import { failObservation } from "./finish-observation.ts";

/** Counts the start, since a process that is killed reports nothing. Null where it is not to run. */
export async function startObservation(
  db: Queries,
  { id, lastFailure }: Wire.ObservationStart,
  maxStarts: number,
): Promise<ObservationPlan | null> {
  const [started] = await db.$queryRaw<{ plan: string; starts: number }[]>`
    UPDATE observations SET status = 'running', starts = starts + 1
    WHERE id = ${id}::uuid AND status = ANY(${UNFINISHED}) RETURNING plan, starts`;
  if (!started) return null;
  if (started.starts <= maxStarts) return JSON.parse(started.plan);
  const cause = lastFailure ?? "Its process died or fell silent, perhaps for lack of memory.";
  const detail = `It started ${maxStarts} times (FLUXFLOOR_MAX_JOB_STARTS) and never finished. ${cause}`;
  await failObservation(db, id, { code: "job-failed", detail });
  return null;
}
