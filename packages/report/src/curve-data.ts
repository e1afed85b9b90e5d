// contrast-curve.csv. The page's and the report's have the same columns. Each keeps the order in
// which it was released, and any new column goes last.
import type { ContrastPoint, LimitsDocument, RawContrast } from "@fluxfloor/contracts";
import { type Table, tableOf } from "./csv.ts";

const POINT = [
  ...(["detector", "separation", "angles", "fluxRatio", "heldOutFluxRatio"] as const),
  ...(["lowest", "highest"] as const),
];

/** Those of the API's CSV, with which the report's starts. */
export const CURVE_COLUMNS = [
  ...POINT,
  ...(["datasets", "final", "heldOutLow", "heldOutHigh", "heldOutDeltaMag"] as const),
  ...(["heldOutLowest", "heldOutHighest", "separationMas", "deltaMag"] as const),
];

export const PLOTTED_COLUMNS = [
  ...POINT,
  ...(["heldOutLow", "heldOutHigh", "heldOutLowest", "heldOutHighest"] as const),
  ...(["separationMas", "deltaMag", "heldOutDeltaMag"] as const),
];

export const QUOTED_COLUMNS = ["fiveSigma", "assumes"] as const;

const ORDERS = {
  report: [...CURVE_COLUMNS, "rawContrast" as const, ...QUOTED_COLUMNS],
  page: [...PLOTTED_COLUMNS, ...(["rawContrast", "datasets", "final"] as const), ...QUOTED_COLUMNS],
};

export function curveData(
  order: keyof typeof ORDERS,
  points: ContrastPoint[],
  { datasets, final }: Pick<LimitsDocument, "datasets" | "final">,
  raw: RawContrast | undefined,
): Table {
  const rows = points.map((point) => ({
    ...point,
    datasets,
    final,
    rawContrast: raw?.items.find(({ separation }) => separation === point.separation)?.contrast,
  }));
  return tableOf(rows, ORDERS[order]);
}
