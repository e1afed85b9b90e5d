// Candidates and limits from a detector's last pass (observations.md, "The method", steps 4 and 5).
import type { Position, Target } from "@fluxfloor/contracts";
import { distanceBetween } from "../instrument/positions.ts";
import { extent, median } from "../math/select.ts";
import { studentAbove } from "../math/student.ts";
import type { Field } from "./field.ts";
import { klipShare, LEAST_SHARE } from "./klip-loss.ts";
import { type Peak, peakAt } from "./peaks.ts";
import type { Estimate, RingTest } from "./rings.ts";
import { USUAL_WIDTH } from "./source-fit.ts";
import type { Pass, Source } from "./sources.ts";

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
/** A source is extended if it leaves this many σ beside it, and this share of its own flux. */
const [LEFT_SNR, LEFT_SHARE] = [3.5, 1 / 3];
/** In λ/D: a source this near an extended one is another knot of it. */
const SAME_STRUCTURE = 2;
/** In λ/D. A peak that is mostly noise may be anywhere within its speckle. */
const LARGEST_ERROR = 1;

function leavesMore({ psfs }: Field, pass: Pass, source: Source): boolean {
  const least = (LEFT_SHARE * source.amplitude) / psfs.share(source.position.separation);
  const { fluxRatioError } = pass.test(source.position);
  return (source.surroundings ?? []).some(({ estimate, position }) => {
    const left =
      (estimate.fluxRatio * psfs.share(position.separation)) /
      psfs.share(source.position.separation);
    return source.isPlaced && left > Math.max(least, LEFT_SNR * fluxRatioError);
  });
}

export function outcomeOf(
  field: Field,
  pass: Pass,
  positions: Position[],
  range: number[],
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

  const knots = pass.sources.filter((source) => leavesMore(field, pass, source));
  const sources = pass.sources.map((source): Measured => {
    const { position, amplitude, found, widths, isKnown } = source;
    const left = test(position);
    const fluxRatio = amplitude / field.psfs.share(position.separation) + (left.fluxRatio || 0);
    const estimate = { ...(left.degrees > 0 ? left : found), fluxRatio };
    // Nothing was searched for a known companion, so the frames without brighter sources may test it.
    const pValue = isKnown
      ? Math.min(found.pValue, peakAt(position, estimate).pValue)
      : found.pValue;
    const extended = knots.some(
      (knot) => distanceBetween(knot.position, position) < SAME_STRUCTURE,
    );
    return {
      ...estimate,
      position,
      pValue,
      positionErrors: errorsOf(estimate, widths),
      subtracted: true,
      extended,
    };
  });
  const pixelError = 1 / (Math.sqrt(12) * field.geometry.pixelsPerLambdaD);
  const peaks = pass.peaks
    .map((peak) => ({
      ...peak,
      ...corrected(peak, peak.position),
      positionErrors: errorsOf(peak, [USUAL_WIDTH, USUAL_WIDTH], pixelError),
      subtracted: false,
      extended: false,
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
