import type { Rate } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";

const RATES_A_STATEMENT = 20_000;

/** As Postgres writes an array, which it reads several times faster than one in JSON. */
function column(rates: Rate[], field: "fluxRatio" | "threshold" | "tpr" | "fpr"): string {
  return `{${JSON.stringify(rates.map((rate) => rate[field])).slice(1, -1)}}`;
}

function rowOf(cell: number, rates: Rate[]): object {
  const { detector, separation, angleDeg, cutoff } = rates[0];
  return {
    cell,
    detector,
    separation,
    angleDeg,
    cutoff,
    fluxRatios: column(rates, "fluxRatio"),
    thresholds: column(rates, "threshold"),
    tprs: column(rates, "tpr"),
    fprs: column(rates, "fpr"),
  };
}

/**
 * Replaces a sweep's rates, which come a cell at a time and are never all in memory. Each cell has
 * as many as the others.
 */
export async function writeRates(
  tx: Queries,
  sweepId: string,
  ratesByCell: AsyncIterable<Rate[]>,
): Promise<void> {
  let rows: object[] = [];
  // One statement with the rows as JSON: createMany builds a parameter for each value.
  const flush = async (): Promise<void> => {
    await tx.$executeRaw`
      INSERT INTO cell_rates (sweep_id, cell, detector, separation, angle_deg, cutoff,
        flux_ratios, thresholds, tprs, fprs)
      SELECT ${sweepId}::uuid, * FROM json_to_recordset(${JSON.stringify(rows)}::json) AS given (
        cell int, detector text, separation float8, "angleDeg" float8, cutoff int,
        "fluxRatios" float8[], thresholds float8[], tprs float8[], fprs float8[])`;
    rows = [];
  };
  await tx.cellRates.deleteMany({ where: { sweepId } });
  let cell = 0;
  for await (const rates of ratesByCell) {
    if (rates.length > 0) rows.push(rowOf(cell++, rates));
    if (rows.length * rates.length >= RATES_A_STATEMENT) await flush();
  }
  if (rows.length > 0) await flush();
}
