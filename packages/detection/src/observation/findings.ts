// Candidates and limits from a detector's last pass (observations.md, "The method", steps 4 and 5).
import type { Position, Target } from "@fluxfloor/contracts";
import { distanceBetween } from "../instrument/positions.ts";
import { extent, median } from "../math/select.ts";
import { studentAbove } from "../math/student.ts";
import { leavesMore } from "./extended.ts";
import { type Field, imagesOf } from "./field.ts";
import { klipShare, LEAST_SHARE } from "./klip-loss.ts";
import { type Peak, peakAt } from "./peaks.ts";
import type { Estimate, RingTest } from "./rings.ts";
import { plus } from "./rolls.ts";
import { USUAL_WIDTH } from "./source-fit.ts";
import { lessSources, type Pass } from "./sources.ts";

/** A candidate before it has a place on the sky. */
export interface Measured extends Peak {
  /** In λ/D, along and across the radius. */
  positionErrors: number[];
  subtracted: boolean;
  extended: boolean;
}

/** A detector's last pass, with KLIP's loss made good. */
export interface Outcome {
  pass: Pass;
  klipShare(separation: number): number;
  test: RingTest;
  /** Of each pixel. */
  estimates: Estimate[];
  /** One for each of the pass's sources, in their order. */
  sources: Measured[];
  peaks: Measured[];
}

/** In λ/D. */
const LIMIT_STEP = 0.5;
const ANGLES = 36;
/** In λ/D: a source this near an extended one is another knot of it. */
const SAME_STRUCTURE = 2;
const MOST_JUDGED = 10;
/** In λ/D. A peak that is mostly noise may be anywhere within its speckle. */
const LARGEST_ERROR = 1;

/** Where the extended ones lie, among the sources and the peaks that come near to being sources. */
function knotsOf(field: Field, pass: Pass, trials: number): Position[] {
  const { sources, peaks, fit, added } = pass;
  // Each is judged with only the earlier ones out, since the later ones may be its other knots.
  const ofSources = sources.filter(
    (source, s) =>
      source.isPlaced &&
      leavesMore(field, pass, lessSources(field, sources.slice(0, s + 1)), source),
  );
  const ofPeaks = peaks.filter(({ position, pValue }, i) => {
    if (pValue * trials >= 1 || i >= MOST_JUDGED) return false;
    const templates = field.templates([position]);
    const { a, b } = fit(added).terms(templates);
    const amplitude = a[0] / b[0];
    return leavesMore(field, pass, plus(added, -amplitude, imagesOf(templates)), {
      position,
      amplitude,
    });
  });
  return [...ofSources, ...ofPeaks].map(({ position }) => position);
}

export function outcomeOf(
  field: Field,
  pass: Pass,
  positions: Position[],
  { range, trials }: { range: number[]; trials: number },
): Outcome {
  const share = klipShare(field, pass, range);
  const corrected = (estimate: Estimate, { separation }: Position): Estimate => {
    if (!pass.subtraction.learnsFromScience) return estimate;
    const kept = share(separation) >= LEAST_SHARE ? share(separation) : Number.NaN;
    const { score, fluxRatio, fluxRatioError, degrees } = estimate;
    return {
      score,
      fluxRatio: fluxRatio / kept,
      fluxRatioError: fluxRatioError / kept,
      degrees: kept ? degrees : Number.NaN,
    };
  };
  const test: RingTest = (position) => corrected(pass.test(position), position);
  const errorsOf = (
    { fluxRatio, fluxRatioError }: Estimate,
    widths: number[],
    least = 0,
  ): number[] =>
    widths.map((width) =>
      Math.min(LARGEST_ERROR, Math.hypot((width * fluxRatioError) / Math.max(0, fluxRatio), least)),
    );

  const knots = knotsOf(field, pass, trials);
  const isExtended = (position: Position): boolean =>
    knots.some((knot) => distanceBetween(knot, position) < SAME_STRUCTURE);
  const sources = pass.sources.map((source): Measured => {
    const { position, amplitude, found, widths, isKnown } = source;
    const left = test(position);
    const fluxRatio = amplitude / field.psfs.share(position.separation) + (left.fluxRatio || 0);
    const estimate = { ...(left.degrees > 0 ? left : found), fluxRatio };
    // Nothing was searched for a known companion, so the frames without brighter sources may test it.
    const pValue = isKnown
      ? Math.min(found.pValue, peakAt(position, estimate).pValue)
      : found.pValue;
    return {
      ...estimate,
      position,
      pValue,
      positionErrors: errorsOf(estimate, widths),
      subtracted: true,
      extended: isExtended(position),
    };
  });
  const pixelError = 1 / (Math.sqrt(12) * field.geometry.pixelsPerLambdaD);
  const peaks = pass.peaks
    .map((peak) => ({
      ...peak,
      ...corrected(peak, peak.position),
      positionErrors: errorsOf(peak, [USUAL_WIDTH, USUAL_WIDTH], pixelError),
      subtracted: false,
      extended: isExtended(peak.position),
    }))
    .filter(({ degrees }) => degrees > 0);
  const estimates = pass.estimates.map((estimate, p) => corrected(estimate, positions[p]));
  return { pass, klipShare: share, test, estimates, sources, peaks };
}

export function rangeOf(positions: Position[]): number[] {
  return extent(Float64Array.from(positions, ({ separation }) => separation));
}

/** Each half λ/D that a range spans, or misses by little. */
export function limitSeparations([inner, outer]: number[]): number[] {
  const first = Math.ceil((inner - 0.1) / LIMIT_STEP);
  const length = Math.floor((outer + 0.1) / LIMIT_STEP) - first + 1;
  return Array.from({ length }, (_, step) => (first + step) * LIMIT_STEP);
}

/** Gives the median limit round a ring: null where no position of it can be tested. */
export function ringLimit({
  fpr,
  tpr,
}: Target): (test: RingTest, separation: number) => number | null {
  const factors: number[] = [];
  const limitOf = ({ fluxRatioError, degrees }: Estimate): number => {
    factors[degrees] ??= studentAbove(fpr, degrees) - studentAbove(tpr, degrees);
    return fluxRatioError * factors[degrees];
  };
  return (test, separation) => {
    const tested = Array.from({ length: ANGLES }, (_, i) =>
      test({ separation, angleDeg: (360 * i) / ANGLES }),
    ).filter(({ degrees }) => degrees > 0);
    return tested.length > 0 ? median(Float64Array.from(tested, limitOf)) : null;
  };
}
