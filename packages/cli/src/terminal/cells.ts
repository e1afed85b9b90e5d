import type { Cell } from "@fluxfloor/contracts";
import type { Column } from "./table.ts";

/** At least three digits, in a form that pastes into code. */
export function fluxText(fluxRatio: number | null, digits = 3): string {
  return fluxRatio === null ? "none" : fluxRatio.toExponential(Math.max(3, digits) - 1);
}

export function shortNumber(value: number): string {
  return String(Number(value.toPrecision(6)));
}

interface Separation {
  separation: number;
  separationMas?: number;
}

/** Without a telescope the second is empty, and so is left out. */
export const SEPARATION_COLUMNS: Column<Separation>[] = [
  {
    title: "λ/D",
    text: ({ separation, separationMas }) =>
      separationMas === undefined ? shortNumber(separation) : separation.toFixed(2),
    align: "right",
  },
  { title: "mas", text: ({ separationMas }) => separationMas?.toFixed(1) ?? "", align: "right" },
];

export const CELL_COLUMNS: Column<Cell & Separation>[] = [
  { title: "detector", text: ({ detector }) => detector },
  ...SEPARATION_COLUMNS,
  { title: "angle", text: ({ angleDeg }) => `${shortNumber(angleDeg)}°`, align: "right" },
  { title: "cutoff", text: ({ cutoff }) => String(cutoff ?? ""), align: "right" },
];
