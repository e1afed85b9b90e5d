import type { Cell, Page, Rate } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Store } from "../../database/connect.ts";
import { numberCursor, pageOf, pageSize } from "../paging.ts";
import { requireRow } from "../submissions/rows.ts";

const MOST_RATES = 100_000;

type Row = Cell & { cell: number } & Record<
    "fluxRatios" | "thresholds" | "tprs" | "fprs",
    number[]
  >;

/** The cells that hold the $3 rates from position $2 on. Arrays are read fastest as JSON. */
const SELECT_CELLS = `
  WITH grid AS (
    SELECT cardinality(flux_ratios) AS steps FROM cell_rates WHERE sweep_id = $1 AND cell = 0)
  SELECT cell, detector, separation, angle_deg AS "angleDeg", cutoff,
    to_json(flux_ratios) AS "fluxRatios", to_json(thresholds) AS thresholds,
    to_json(tprs) AS tprs, to_json(fprs) AS fprs
  FROM (
    SELECT * FROM cell_rates
    WHERE sweep_id = $1 AND cell >= $2::bigint / (SELECT steps FROM grid)
      AND ($4::text IS NULL OR detector = $4) AND ($5::float8 IS NULL OR separation = $5)
      AND ($6::float8 IS NULL OR angle_deg = $6) AND ($7::float8 IS NULL OR cutoff = $7)
    ORDER BY cell LIMIT $3::bigint / (SELECT steps FROM grid) + 2) page
  ORDER BY cell`;

/** A rate's position counts through the cells, and within each through the flux ratios. */
function ratesOf(row: Row): { position: number; rate: Rate }[] {
  const { cell, detector, separation, angleDeg, cutoff, fluxRatios } = row;
  return fluxRatios.map((fluxRatio, step) => {
    const [threshold, tpr, fpr] = [row.thresholds[step], row.tprs[step], row.fprs[step]];
    return {
      position: cell * fluxRatios.length + step,
      rate: { detector, separation, angleDeg, cutoff, fluxRatio, threshold, tpr, fpr },
    };
  });
}

/** The driver takes rows as they arrive, where Prisma would hold up other calls for them all. */
export async function listRates({ db, pool }: Store, query: Wire.RatesQuery): Promise<Page<Rate>> {
  const { sweepId, page, detector, separation, angleDeg, cutoff } = query;
  await requireRow(db, "sweep", sweepId);
  const [first, size] = [(numberCursor(page) ?? -1) + 1, pageSize(page, MOST_RATES, MOST_RATES)];
  const values = [sweepId, first, size + 1, detector, separation, angleDeg, cutoff];
  const { rows } = await pool.query<Row>(SELECT_CELLS, values);
  return pageOf(
    rows.flatMap(ratesOf).filter(({ position }) => position >= first),
    size,
    ({ position }) => position,
    ({ rate }) => rate,
  );
}
