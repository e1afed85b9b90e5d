// Numbers that are in another unit than their field's, which would give a wrong answer in silence.
import type { ObservationRequest } from "@fluxfloor/contracts";
import { distanceBetween, rolledBy, SMALLEST_ROLL } from "../instrument/positions.ts";
import { type Notes, short } from "./files/notes.ts";

/** The separations that are searched, in λ/D. */
export interface Extent {
  inner: number;
  outer: number;
}

/** No telescope has a smaller λ/D, in mas, and nearly every one has a smaller number in arcseconds. */
const LEAST_MAS_PER_LAMBDA_D = 1;
/** In λ/D: under this move a roll that could be in radians is doubted. */
const SMALL_ROLL = 0.5;
/** In λ/D: how far from a known companion the noise is kept clear. */
const KNOWN_REACH = 1.5;

function checkRolls(
  { rollDeg }: ObservationRequest,
  angles: number[] | undefined,
  { inner, outer }: Extent,
  notes: Notes,
): void {
  const given = angles ?? (rollDeg === undefined ? [] : [0, rollDeg]);
  if (given.length === 0 || given.some((angle) => Math.abs(angle) > 2 * Math.PI)) return;
  const span = given.reduce((a, b) => Math.max(a, b)) - given.reduce((a, b) => Math.min(a, b));
  const middle = { separation: (inner + outer) / 2, angleDeg: 0 };
  const move = distanceBetween(middle, rolledBy(middle, span));
  const path = angles ? "derotateDeg" : "rollDeg";
  const fault = `moves a companion at ${short(middle.separation)} λ/D by ${Number(move.toPrecision(2))} λ/D`;
  // A field that rotates does so through more than the few degrees that radians would read as.
  const isRotating = new Set(given).size > 2;
  if (span > 0 && move < (isRotating ? SMALL_ROLL : SMALLEST_ROLL)) {
    const cure = "Give the roll in degrees, not radians, or leave it out for one roll.";
    notes.report(path, `${fault}, so it would subtract itself. ${cure}`);
  } else if (isRotating || (span > 0 && span < Math.PI / 2 && move < SMALL_ROLL)) {
    notes.warn("small-roll", `${path} ${fault}. Check that it is in degrees, not radians.`);
  }
}

function checkKnown(
  { known = [] }: ObservationRequest,
  { inner, outer }: Extent,
  masPerLambdaD: number | undefined,
  notes: Notes,
): void {
  const isSearched = (separation: number): boolean => separation >= inner && separation <= outer;
  known.forEach(({ separation }, i) => {
    if (
      separation >= inner - KNOWN_REACH &&
      separation <= outer + KNOWN_REACH &&
      separation >= Math.min(1, inner)
    )
      return;
    const fault = `is ${separation} λ/D, outside the dark hole's ${short(inner)} to ${short(outer)}`;
    const asMas = separation / Number(masPerLambdaD);
    const meant = [asMas, 1000 * asMas].findIndex(isSearched);
    if (meant >= 0) {
      const unit = ["mas", "arcseconds"][meant];
      notes.report(
        `known[${i}].separation`,
        `${fault}. If that is in ${unit}, write ${short(asMas * 1000 ** meant)}.`,
      );
    } else if (separation > 5 * outer)
      notes.report(`known[${i}].separation`, `${fault}. Give it in λ/D, not mas.`);
    else
      notes.warn(
        "known-outside",
        `known[${i}].separation ${fault}, so listing that companion does nothing.`,
      );
  });
}

function checkThroughput(pairs: number[][], { inner, outer }: Extent, { report }: Notes): void {
  const separations = pairs.map(([at]) => at).filter((at) => at > 0);
  if (separations.length < 2 || pairs.every(([, share]) => share === pairs[0][1])) return;
  const [first, last] = [separations[0], separations[separations.length - 1]];
  if (first < outer && last > Math.min(inner, 1)) return;
  const hole = `the dark hole's ${short(inner)} to ${short(outer)}`;
  report(
    "instrument.throughput",
    `runs from ${first} to ${last} λ/D, outside ${hole}. Give its separations in λ/D, not ${first < outer ? "arcseconds" : "mas"}.`,
  );
}

export function checkUnits(
  request: ObservationRequest,
  { angles, extent, masPerLambdaD }: { angles?: number[]; extent: Extent; masPerLambdaD?: number },
  notes: Notes,
): void {
  const optics = typeof request.instrument === "string" ? undefined : request.instrument;
  if (Number(masPerLambdaD) < LEAST_MAS_PER_LAMBDA_D) {
    const path = request.masPerLambdaD ? "masPerLambdaD" : "instrument.masPerPixel";
    notes.report(
      path,
      `makes λ/D ${short(Number(masPerLambdaD))} mas, which no telescope has. Give it in mas, not arcseconds.`,
    );
  }
  checkRolls(request, angles, extent, notes);
  checkKnown(request, extent, masPerLambdaD, notes);
  checkThroughput(optics?.throughput ?? [], extent, notes);
}
