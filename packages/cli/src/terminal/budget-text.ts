import type { Best, Budget, NoiseFloor, SweepItem } from "@fluxfloor/contracts";
import { bestBudgets, budgetNote, budgetText, NO_BUDGET } from "@fluxfloor/report/budget";
import { atPosition, positionsOf } from "@fluxfloor/report/cells";
import {
  describeNoiseFloor,
  NOISE_FLOOR_NOTE,
  noiseFloorText,
} from "@fluxfloor/report/noise-floor";
import { formatPosition } from "@fluxfloor/report/numbers";
import { fluxText } from "./cells.ts";
import { formatCells, wrap } from "./table.ts";

/** A table for each position, with each detector at its best cutoff. */
export function budgetTables(sweep: SweepItem, { items }: Budget, best: Best[]): string {
  if (items.length === 0) return wrap(NO_BUDGET);
  const shown = bestBudgets(items, best);
  const tables = positionsOf(sweep).map(
    (at) =>
      `Noise budget at ${formatPosition(at)}\n${formatCells(budgetText(atPosition(shown, at), fluxText))}`,
  );
  return [...tables, wrap(budgetNote(sweep.spec, shown, best))].join("\n\n");
}

export function noiseFloorTable(floor: NoiseFloor): string {
  const table = formatCells(noiseFloorText(floor, fluxText));
  return [
    `Noise floor of ${floor.detector}\n${table}`,
    wrap(NOISE_FLOOR_NOTE),
    wrap(describeNoiseFloor(floor)),
  ].join("\n\n");
}
