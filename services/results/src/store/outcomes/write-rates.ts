import type { Rate } from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";

const ROWS_A_STATEMENT = 5000;

/** Replaces a sweep's rates, which come a cell at a time and are never all in memory. */
export async function writeRates(
  tx: Queries,
  sweepId: string,
  ratesByCell: AsyncIterable<Rate[]>,
): Promise<void> {
  let rows: (Rate & { position: number })[] = [];
  // One statement with the rows as JSON: createMany builds a parameter for each value.
  const flush = async (): Promise<void> => {
    await tx.$executeRaw`
      INSERT INTO rates (sweep_id, position, detector, separation, angle_deg, cutoff,
        flux_ratio, threshold, tpr, fpr)
      SELECT ${sweepId}::uuid, * FROM json_to_recordset(${JSON.stringify(rows)}::json) AS given (
        position int, detector text, separation float8, "angleDeg" float8, cutoff int,
        "fluxRatio" float8, threshold float8, tpr float8, fpr float8)`;
    rows = [];
  };
  await tx.rate.deleteMany({ where: { sweepId } });
  let position = 0;
  for await (const rates of ratesByCell) {
    for (const rate of rates) rows.push({ ...rate, position: position++ });
    if (rows.length >= ROWS_A_STATEMENT) await flush();
  }
  if (rows.length > 0) await flush();
}
