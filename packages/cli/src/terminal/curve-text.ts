import type { ContrastPoint } from "@fluxfloor/contracts";
import { curveRows } from "@fluxfloor/report/answer";
import { formatDeltaMag } from "@fluxfloor/report/numbers";
import { NOT_HELD_OUT, type Quoted, quoted } from "@fluxfloor/report/quoted";
import { fluxText, SEPARATION_COLUMNS } from "./cells.ts";
import { type Column, formatTable } from "./table.ts";

/** More would not fit a terminal's width. */
const DETECTORS_ABREAST = 2;

/** As "-8% +12%". */
function errorText({ fluxRatio, low, high, biased }: Quoted): string {
  if (biased) return NOT_HELD_OUT;
  if (fluxRatio === null) return "";
  const end = (sign: string, bound: number | null): string =>
    bound === null ? "open" : `${sign}${Math.ceil(100 * Math.abs(bound / fluxRatio - 1))}%`;
  return `${end("-", low)} ${end("+", high)}`;
}

function columnsOf({ detector }: ContrastPoint, index: number): Column<ContrastPoint[]>[] {
  const limit = (row: ContrastPoint[]): Quoted => quoted(row[index]);
  return [
    { title: detector, text: (row) => `  ${fluxText(limit(row).fluxRatio)}`, align: "right" },
    { title: "95%", text: (row) => errorText(limit(row)) },
    { title: "Δmag", text: (row) => formatDeltaMag(limit(row).fluxRatio), align: "right" },
    {
      title: "5σ",
      text: (row) => (row[index].fiveSigma ? fluxText(row[index].fiveSigma) : ""),
      align: "right",
    },
  ];
}

/** A row for each separation, with the detectors side by side. */
export function curveTables(points: ContrastPoint[]): string[] {
  const rows = curveRows(points);
  const place = SEPARATION_COLUMNS.map(
    (column): Column<ContrastPoint[]> => ({ ...column, text: ([point]) => column.text(point) }),
  );
  const detectors = rows[0].map(columnsOf);
  const count = Math.ceil(detectors.length / DETECTORS_ABREAST);
  const abreast = Math.ceil(detectors.length / count);
  return Array.from({ length: count }, (_, table) =>
    formatTable(rows, [
      ...place,
      ...detectors.slice(table * abreast, (table + 1) * abreast).flat(),
    ]),
  );
}
