// The columns of each table in CSV. New ones go at the end, so that no user's script breaks.
import type { Budget } from "@fluxfloor/contracts";
import { tableOf, toCsv, type Value } from "@fluxfloor/report/csv";
import { CURVE_COLUMNS } from "@fluxfloor/report/curve-data";
import { joinInTurns } from "../http/download.ts";

const CELL = ["detector", "separation", "angleDeg", "cutoff"] as const;
const LIMIT = [...CELL, "fluxRatio", "low", "high", "pastRank", "reason"] as const;
/** A saved table still tells whether it was provisional. */
const BASIS = ["datasets", "final"] as const;
const HELD_OUT = ["heldOutLow", "heldOutHigh", "heldOutDeltaMag"] as const;
const OBSERVER = ["separationMas", "deltaMag", "psfShifted"] as const;
const QUOTED = ["fiveSigma", "assumes"] as const;

export const COLUMNS = {
  limits: [...LIMIT, ...BASIS, "isBest", "heldOutFluxRatio", ...HELD_OUT, ...OBSERVER, ...QUOTED],
  map: [...LIMIT, "heldOutFluxRatio", ...BASIS, ...HELD_OUT, ...OBSERVER, ...QUOTED],
  "contrast-curve": [...CURVE_COLUMNS, ...QUOTED],
  "noise-floor": [
    "separation",
    "separationMas",
    "coreContrast",
    "speckleSigma",
    "ppFact",
    "detector",
    "noisefloorPpf",
    "assumes",
  ],
  rates: [...CELL, "fluxRatio", "threshold", "tpr", "fpr", "separationMas", "deltaMag"],
  roc: [
    ...CELL,
    "fluxRatio",
    "threshold",
    "fpr",
    "tpr",
    "falseAlarms",
    "separationMas",
    "deltaMag",
  ],
  scoring: [
    ...CELL,
    "score",
    "pValue",
    "fluxRatio",
    "fluxRatioError",
    "standardScore",
    "fitOk",
    "separationMas",
  ],
} as const;

export type TableName = keyof typeof COLUMNS;
export type Row<T extends TableName> = Partial<
  Record<(typeof COLUMNS)[T][number], Value | string[]>
>;

export function csvOf<T extends TableName>(table: T, rows: Row<T>[]): string {
  return toCsv(tableOf(rows, [...COLUMNS[table]] as (keyof Row<T> & string)[]));
}

/** Each source has a column after the total, under its name. */
export function budgetCsv({ items }: Budget): string {
  const { columns, rows } = tableOf(items, [...CELL, "separationMas", "total"]);
  const names = Object.keys(items[0]?.sources ?? {});
  return toCsv({
    columns: [...columns, ...names],
    rows: rows.map((row, i) => [...row, ...names.map((name) => items[i].sources[name])]),
  });
}

const ROWS_A_PIECE = 2000;

/** For a table that may have a great many rows. `complete` adds the columns that they lack. */
export function longCsvOf<T extends TableName, Item>(
  table: T,
  items: Item[],
  complete: (items: Item[]) => Row<T>[],
): Promise<Buffer> {
  function* pieces(): Generator<{ text: string }> {
    const header = csvOf(table, []);
    yield { text: header };
    for (let first = 0; first < items.length; first += ROWS_A_PIECE) {
      const rows = complete(items.slice(first, first + ROWS_A_PIECE));
      yield { text: csvOf(table, rows).slice(header.length) };
    }
  }
  return joinInTurns(pieces());
}
