import {
  type Cell,
  type Detector,
  inMas,
  type Limit,
  type Position,
  type ProjectionDetector,
  type Spec,
  type SweepItem,
} from "@fluxfloor/contracts";
import type { Place } from "./numbers.ts";

export const CELL_COLUMNS = ["detector", "separation", "angleDeg", "cutoff"] as const;
export const LIMIT_COLUMNS = [
  ...CELL_COLUMNS,
  "fluxRatio",
  "low",
  "high",
  "pastRank",
  "reason",
] as const;
export const BEST_COLUMNS = [
  ...LIMIT_COLUMNS,
  ...(["heldOutFluxRatio", "heldOutLow", "heldOutHigh"] as const),
  ...(["separationMas", "deltaMag", "psfShifted", "fiveSigma", "assumes"] as const),
] as const;

export function cellKey({ detector, separation, angleDeg, cutoff }: Cell): string {
  return JSON.stringify([detector, separation, angleDeg, cutoff]);
}

export function atPosition<T extends Position>(items: T[], position: Position): T[] {
  return items.filter(
    ({ separation, angleDeg }) =>
      separation === position.separation && angleDeg === position.angleDeg,
  );
}

export function positionsOf({ spec, derived }: Pick<SweepItem, "spec" | "derived">): Place[] {
  const { masPerLambdaD } = derived;
  return spec.companions.map((position) =>
    masPerLambdaD
      ? { ...position, separationMas: inMas(position.separation, masPerLambdaD) }
      : position,
  );
}

export function detectorNames({ detectors }: Spec): string[] {
  return detectors.map(({ name }) => name);
}

export function projectionsOf(spec: Spec): ProjectionDetector[] {
  return spec.detectors.filter((detector) => detector.kind === "projection");
}

/** Detectors that differ only in σ, cutoffs or KLIP have the same basis. */
function basisOf(spec: Spec, detector: ProjectionDetector): string {
  const { response, modes, amplitudeModes = 0, region, model = spec.instrument } = detector;
  return JSON.stringify([response, modes, amplitudeModes, region, model]);
}

/** The first projection detector of each basis. */
export function distinctBases(spec: Spec): ProjectionDetector[] {
  const projections = projectionsOf(spec);
  const bases = projections.map((detector) => basisOf(spec, detector));
  return projections.filter((_, index) => bases.indexOf(bases[index]) === index);
}

/** The other bases that lie in the same pixels as `first`'s, and so have angles to it. */
export function comparableBases(spec: Spec, first: ProjectionDetector): ProjectionDetector[] {
  return distinctBases(spec).filter(
    (other) => other.region === first.region && basisOf(spec, other) !== basisOf(spec, first),
  );
}

export function isPlainRaw(detector: Detector): boolean {
  return detector.kind === "raw" && detector.klipComponents === undefined;
}

export function isControl(detector: Detector): boolean {
  return detector.kind === "projection" && detector.response === "random";
}

/** The lowest limit, or the first where none has a value. */
export function lowest<T extends Limit>(limits: T[]): T | undefined {
  const value = (limit: T): number => limit.fluxRatio ?? Number.POSITIVE_INFINITY;
  return limits.reduce<T | undefined>((a, b) => (a && value(a) <= value(b) ? a : b), undefined);
}

/** Those of `candidates` that estimate σ as `detector` does, or all of them if none does. */
function likeForLike(candidates: Detector[], detector: Detector): Set<string> {
  const sigma = (other: Detector): string => ("uncertainty" in other ? other.uncertainty : "");
  const alike = candidates.filter((other) => sigma(other) === sigma(detector));
  return new Set((alike.length > 0 ? alike : candidates).map(({ name }) => name));
}

/**
 * The raw limit that is drawn beside a detector's: that with the same kind of σ, since pooling
 * alone moves a limit severalfold, and otherwise the lowest. `limits` are those of one position.
 */
export function rawLimitFor(spec: Spec, detector: Detector, limits: Limit[]): Limit | undefined {
  const names = likeForLike(spec.detectors.filter(isPlainRaw), detector);
  return lowest(limits.filter((limit) => names.has(limit.detector)));
}

/**
 * The random control's limit nearest to `cutoff`, and not at 0, where it would control for nothing.
 * `limits` are those of one position.
 */
export function controlLimitFor(
  spec: Spec,
  detector: Detector,
  cutoff: number | null,
  limits: Limit[],
): Limit | undefined {
  const names = likeForLike(spec.detectors.filter(isControl), detector);
  const distance = (limit: Limit): number =>
    limit.cutoff === 0 && cutoff !== 0
      ? Number.MAX_VALUE
      : Math.abs((limit.cutoff ?? 0) - (cutoff ?? 0));
  return limits
    .filter((limit) => names.has(limit.detector))
    .sort((a, b) => distance(a) - distance(b))[0];
}

/**
 * About `most` of the cutoffs, rising, with each of `keep`. The first four stay, and the steps
 * then widen more slowly than equal ratios would, so the many near the end remain in view.
 */
export function thinCutoffs(cutoffs: number[], most: number, keep: number[] = []): number[] {
  const sorted = cutoffs.toSorted((a, b) => a - b);
  if (sorted.length <= most) return sorted;
  const places = Array.from({ length: most }, (_, step) =>
    step < 4 ? step : Math.round(((step - 3) / (most - 4)) ** 2.5 * (sorted.length - 4)) + 3,
  );
  const chosen = new Set([...places.map((place) => sorted[place]), ...keep]);
  return sorted.filter((cutoff) => chosen.has(cutoff));
}
