import type { Sweep } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";

export const DEFAULT_STEPS = 25;

export function equalRatios(from: number, to: number, steps: number): number[] {
  return Array.from({ length: steps }, (_, i) =>
    Number((from * (to / from) ** (i / (steps - 1))).toPrecision(12)),
  );
}

/** The flux ratios that the sweep asks for, rising; null where it leaves them open. */
export function requestedFluxRatios({ fluxRatios }: Pick<Sweep, "fluxRatios">): number[] | null {
  if (!fluxRatios) return null;
  if (Array.isArray(fluxRatios)) return fluxRatios.toSorted((a, b) => a - b);
  return equalRatios(fluxRatios.from, fluxRatios.to, fluxRatios.steps);
}

/** The default grid, from a little below the lowest of some flux ratios to above the highest. */
export function spanningFluxRatios(
  values: (number | null)[],
  below: number,
  above: number,
): number[] {
  const found = values.filter((value): value is number => value !== null && value > 0);
  if (found.length === 0) return equalRatios(1e-12, 1, DEFAULT_STEPS);
  const lowest = found.reduce((a, b) => Math.min(a, b), 1) / below;
  const highest = Math.min(1, found.reduce((a, b) => Math.max(a, b)) * above);
  return equalRatios(Number(lowest.toPrecision(2)), Number(highest.toPrecision(2)), DEFAULT_STEPS);
}

export function checkFluxRatios(sweep: Sweep, report: Report): void {
  const { fluxRatios } = sweep;
  if (!fluxRatios) return;
  const grid = requestedFluxRatios(sweep) ?? [];
  if (!Array.isArray(fluxRatios) && fluxRatios.from >= fluxRatios.to) {
    report("fluxRatios.to", `must be above from, ${fluxRatios.from}.`);
  } else if (new Set(grid).size < grid.length) report("fluxRatios", "holds a flux ratio twice.");
}
