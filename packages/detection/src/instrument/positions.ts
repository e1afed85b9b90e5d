import type { Position, Sweep } from "@fluxfloor/contracts";
import type { Report } from "./catalogue.ts";

function turnDeg(a: number, b: number): number {
  const turn = Math.abs(a - b) % 360;
  return Math.min(turn, 360 - turn);
}

/** Equal but for the rounding of a file that holds its positions in single precision. */
export function samePosition(a: Position, b: Position): boolean {
  const sameSeparation = Math.abs(a.separation - b.separation) <= 1e-6 * a.separation;
  return sameSeparation && turnDeg(a.angleDeg, b.angleDeg) <= 1e-4;
}

export function positionIndex(positions: Position[], wanted: Position): number {
  return positions.findIndex((position) => samePosition(position, wanted));
}

export function describePosition({ separation, angleDeg }: Position): string {
  return `${Number(separation.toPrecision(7))} λ/D, ${Number(angleDeg.toPrecision(7))}°`;
}

/** In λ/D. */
export function distanceBetween(a: Position, b: Position): number {
  const angle = (turnDeg(a.angleDeg, b.angleDeg) * Math.PI) / 180;
  return Math.hypot(a.separation - b.separation * Math.cos(angle), b.separation * Math.sin(angle));
}

export function missingPsf(instrument: string, positions: Position[], wanted: Position): string {
  const nearest = positions
    .toSorted((a, b) => distanceBetween(a, wanted) - distanceBetween(b, wanted))
    .slice(0, 2)
    .map(describePosition);
  return `${instrument} has no PSF at ${describePosition(wanted)}. The nearest are at ${nearest.join(" and ")}.`;
}

export function resolveCompanions(sweep: Sweep, positions: Position[], report: Report): Position[] {
  if (sweep.companions === "all") return positions;
  const firstUse = new Map<number, number>();
  sweep.companions.forEach((companion, i) => {
    const path = `companions[${i}]`;
    const psf = positionIndex(positions, companion);
    if (psf < 0) report(path, missingPsf(sweep.instrument, positions, companion));
    else if (firstUse.has(psf)) report(path, `repeats companions[${firstUse.get(psf)}].`);
    else firstUse.set(psf, i);
  });
  return sweep.companions;
}
