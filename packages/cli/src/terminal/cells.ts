import type { Cell } from "@fluxfloor/contracts";
import type { Column } from "./table.ts";

/** Three digits, in a form that pastes into code. */
export function fluxText(fluxRatio: number | null): string {
  return fluxRatio === null ? "none" : fluxRatio.toExponential(2);
}

export function shortNumber(value: number): string {
  return String(Number(value.toPrecision(6)));
}

export const CELL_COLUMNS: Column<Cell>[] = [
  { title: "detector", text: ({ detector }) => detector },
  { title: "λ/D", text: ({ separation }) => shortNumber(separation), align: "right" },
  { title: "angle", text: ({ angleDeg }) => `${shortNumber(angleDeg)}°`, align: "right" },
  { title: "cutoff", text: ({ cutoff }) => String(cutoff ?? ""), align: "right" },
];
