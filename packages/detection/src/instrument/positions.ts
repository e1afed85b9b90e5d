import type { InstrumentSummary, Position } from "@fluxfloor/contracts";
import { variantOf } from "../math/random/stream.ts";

type Frame = Pick<InstrumentSummary, "height" | "width" | "center" | "pixelsPerLambdaD">;

/** How far beyond the innermost and outermost PSFs one may be moved, in λ/D. */
const REACH = 0.5;
/** Stored separations that differ by less, in λ/D, are one ring. */
const RING_WIDTH = 1e-3;

export function turnDeg(a: number, b: number): number {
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

/** A roll that moves a companion by less, in λ/D, leaves under 2% of its signal's power. */
export const SMALLEST_ROLL = 0.1;

/** Where a companion shows at a roll. */
export function rolledBy({ separation, angleDeg }: Position, rollDeg: number): Position {
  return { separation, angleDeg: angleDeg + rollDeg };
}

/** Where some companions show, roll by roll. */
export function atRolls(positions: Position[], rollsDeg: number[]): Position[] {
  return rollsDeg.flatMap((roll) => positions.map((position) => rolledBy(position, roll)));
}

/** A position's row and column. */
export function pixelAt({ center, pixelsPerLambdaD }: Frame, position: Position): [number, number] {
  const radius = position.separation * pixelsPerLambdaD;
  const angle = (position.angleDeg * Math.PI) / 180;
  return [center[0] + radius * Math.sin(angle), center[1] + radius * Math.cos(angle)];
}

/** Where the centre of a pixel lies, by its index in the frame. */
export function positionOfPixel(
  { width, center, pixelsPerLambdaD }: Frame,
  pixel: number,
): Position {
  const [y, x] = [Math.floor(pixel / width) - center[0], (pixel % width) - center[1]];
  return {
    separation: Math.hypot(x, y) / pixelsPerLambdaD,
    angleDeg: (Math.atan2(y, x) * 180) / Math.PI,
  };
}

function indexOfLeast(values: number[]): number {
  return values.reduce((least, value, i) => (value < values[least] ? i : least), 0);
}

/** The nearest PSF at the nearest separation, since throughput changes with that and little else. */
export function nearestPsf(positions: Position[], wanted: Position): number {
  const gaps = positions.map(({ separation }) => Math.abs(separation - wanted.separation));
  const ring = positions[indexOfLeast(gaps)].separation;
  const turns = positions.map(({ separation, angleDeg }) =>
    Math.abs(separation - ring) > RING_WIDTH ? Infinity : turnDeg(angleDeg, wanted.angleDeg),
  );
  return indexOfLeast(turns);
}

/** Tells a companion's random streams from the others': its PSF's index, where it has its own. */
export function streamIndex(positions: Position[], wanted: Position): number {
  const stored = positionIndex(positions, wanted);
  return stored < 0 ? variantOf(wanted.separation, wanted.angleDeg) : stored;
}

/** Why no PSF can be moved to a separation, to follow the instrument's name; null where one can. */
export function separationFault(
  positions: Position[],
  separation: number,
  masPerLambdaD: number | null = null,
): string | null {
  const inner = positions.reduce((least, each) => Math.min(least, each.separation), Infinity);
  const outer = positions.reduce((most, each) => Math.max(most, each.separation), 0);
  const [from, to] = [Math.max(0, inner - REACH), outer + REACH];
  if (separation >= from - 1e-6 && separation <= to + 1e-6) return null;
  const unit = masPerLambdaD ? "mas" : "λ/D";
  const show = (lambdaD: number, round = Math.round): number =>
    round(Number((100 * lambdaD * (masPerLambdaD ?? 1)).toPrecision(7))) / 100;
  return `has no PSF near ${show(separation)} ${unit}. Its PSFs serve from ${show(from, Math.ceil)} to ${show(to, Math.floor)} ${unit}.`;
}

export function isDarkPixel({ darkHoleRuns }: InstrumentSummary, pixel: number): boolean {
  let end = 0;
  const run = darkHoleRuns.findIndex((length) => {
    end += length;
    return pixel < end;
  });
  return run % 2 === 1;
}

/** Whether the pixel at a position's centre is one of the dark hole. */
export function isInDarkHole(summary: InstrumentSummary, position: Position): boolean {
  const { height, width } = summary;
  const [row, column] = pixelAt(summary, position).map(Math.round);
  if (row < 0 || row >= height || column < 0 || column >= width) return false;
  return isDarkPixel(summary, row * width + column);
}

/** Why an instrument has no PSF for a position, to follow its name; null where it has one. */
export function psfFault(summary: InstrumentSummary, position: Position): string | null {
  if (positionIndex(summary.positions, position) >= 0) return null;
  const outside = `has no dark hole at ${describePosition(position)}. Move the companion into it.`;
  return (
    separationFault(summary.positions, position.separation) ??
    (isInDarkHole(summary, position) ? null : outside)
  );
}

/** Whether an error's message holds what `psfFault` says. */
export function isPsfFault(message: string): boolean {
  return / has no (PSF near|dark hole at) /.test(message);
}
