import type { Best, Cell, Limit } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";

const ROWS_A_STATEMENT = 5000;

export function cellKey({ detector, separation, angleDeg, cutoff }: Cell): string {
  return JSON.stringify([detector, separation, angleDeg, cutoff]);
}

/** Replaces a sweep's limits. `limits` has one for each cell, in order. */
export async function writeLimits(
  tx: Queries,
  sweepId: string,
  limits: Limit[],
  best: Best[],
): Promise<void> {
  const chosen = new Map(best.map((cell) => [cellKey(cell), cell]));
  await tx.limit.deleteMany({ where: { sweepId } });
  for (let first = 0; first < limits.length; first += ROWS_A_STATEMENT) {
    const rows = limits.slice(first, first + ROWS_A_STATEMENT).map((limit, i) => {
      const key = cellKey(limit);
      return { ...(chosen.get(key) ?? limit), cell: first + i, isBest: chosen.has(key) };
    });
    await tx.$executeRaw`
      INSERT INTO limits (sweep_id, cell, detector, separation, angle_deg, cutoff,
        flux_ratio, low, high, past_rank, reason, is_best,
        held_out_flux_ratio, held_out_low, held_out_high, five_sigma)
      SELECT ${sweepId}::uuid, * FROM json_to_recordset(${JSON.stringify(rows)}::json) AS given (
        cell int, detector text, separation float8, "angleDeg" float8, cutoff int,
        "fluxRatio" float8, low float8, high float8, "pastRank" bool, reason text,
        "isBest" bool, "heldOutFluxRatio" float8, "heldOutLow" float8, "heldOutHigh" float8,
        "fiveSigma" float8)`;
  }
}
