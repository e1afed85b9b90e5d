import {
  type DetectorInput,
  type InstrumentSummary,
  partsIn,
  type Sweep,
} from "@fluxfloor/contracts";
import type { Catalogue } from "../instrument/catalogue.ts";
import { firstCounted } from "../sources/modes.ts";
import { aberrationsIn, plannedModes } from "../sources/noise.ts";
import { defaultCutoffs } from "./projection.ts";

const FILTER = { kind: "covariance", floor: 0.001 } as const;
const PROJECTED = { kind: "projection", region: "dark-hole" } as const;
/** No real observer has the exact model, so the default in a visit does without. */
const USUAL_MODEL_ERROR = 0.1;
const MOST_KLIP_COMPONENTS = 5;

/** The paper's number of modes, in which a projection gains most under its noise. */
const USUAL_MODES = 100;
/** An error in a few low modes shares one basis with any other such. */
const FEWEST_MODES = 10;
/** Higher modes throw their light beyond a dark hole of 10 λ/D, and add less to a rank. */
const DISTINCT_MODES = 300;
/** More modes are taken until they make this share of the error's light. */
const COVERED = 0.9;

/** Sweeps that version 0.1 could not have run, so that no user relies on their defaults. */
function isInObserverTerms({ telescope, rollDeg, noise, photons, companions }: Sweep): boolean {
  const fields = [telescope, rollDeg, "onlyModes" in noise || undefined, photons?.excessNoise];
  const isCurve = typeof companions === "object" && !Array.isArray(companions);
  return isCurve || "totalRmsNm" in noise || fields.some((field) => field !== undefined);
}

/** The mean contrast that the error of each mode adds to the dark hole. */
function addedContrasts(
  { noise }: Sweep,
  summary: InstrumentSummary,
  catalogue: Catalogue,
): number[] {
  const { modes, modeContrasts = [], wavelengthNm } = summary;
  const added: number[] = Array(modes).fill(0);
  for (const { kind, mode, size } of aberrationsIn(noise, plannedModes(summary, catalogue))) {
    const sizeNm = kind === "phase" ? size : (size * wavelengthNm) / (2 * Math.PI);
    added[mode] += sizeNm ** 2 * modeContrasts[mode];
  }
  return added;
}

/** A linear response has a vector for each mode but piston, and a quadratic one for each pair. */
function cutoffsWithinRank(isLinear: boolean, modes: number, summary: InstrumentSummary): number[] {
  const { darkHolePixels, pixelsPerLambdaD } = summary;
  // Light has only about four independent values to a square of λ/D.
  const most = darkHolePixels * Math.min(0.5, 2.5 / pixelsPerLambdaD ** 2);
  const rank = modes + 1 - firstCounted(summary);
  if (!isLinear) return defaultCutoffs(Math.min(most, rank ** 2 / 2));
  if (rank > Math.min(most, DISTINCT_MODES)) return defaultCutoffs(Math.min(most, DISTINCT_MODES));
  return [...new Set([...defaultCutoffs(rank), rank])];
}

/** The regime is judged by |C·z| > |2E| on the dark hole's means, which is right to a factor of 2. */
function suitedProjection(
  sweep: Sweep,
  summary: InstrumentSummary,
  catalogue: Catalogue,
): DetectorInput {
  const added = addedContrasts(sweep, summary, catalogue);
  const total = added.reduce((sum, contrast) => sum + contrast, 0);
  let [needed, covered] = [0, 0];
  while (covered < COVERED * total) covered += added[needed++];
  const usual = Math.min(USUAL_MODES, added.findLastIndex((contrast) => contrast > 0) + 1);
  const modes = Math.min(summary.modes, Math.max(FEWEST_MODES, usual, needed));
  const isLinear = total <= 4 * summary.meanContrast;
  return {
    name: "projection",
    ...PROJECTED,
    response: isLinear ? "linear" : "quadratic",
    modes,
    ...(partsIn(sweep.noise).some((part) => "amplitudeErrors" in part) && {
      amplitudeModes: modes,
    }),
    cutoffs: cutoffsWithinRank(isLinear, modes, summary),
    uncertainty: "pooled",
  };
}

/** Those of a sweep that lists none. Their names do not depend on the error, so studies can vary it. */
export function defaultDetectors(
  sweep: Sweep,
  summary: InstrumentSummary,
  catalogue: Catalogue,
): DetectorInput[] {
  if (sweep.visit) return [{ kind: "raw" }, { ...FILTER, modelError: USUAL_MODEL_ERROR }];
  if (sweep.sampling === "direct") return [FILTER];
  const uncertainty = "per-observable";
  const raw = { kind: "raw", uncertainty } as const;
  if (!isInObserverTerms(sweep) || !summary.modeContrasts) {
    const [linear, quadratic] = (["linear", "quadratic"] as const).map(
      (response): DetectorInput => ({ ...PROJECTED, uncertainty, response }),
    );
    return [raw, linear, quadratic, FILTER];
  }
  const pooled = { kind: "raw", uncertainty: "pooled" } as const;
  const { referenceFrames = 0 } = sweep;
  const klipComponents = Math.min(MOST_KLIP_COMPONENTS, referenceFrames - 1);
  const klip = referenceFrames > 0 ? [{ name: "klip", ...pooled, klipComponents }] : [];
  return [raw, pooled, suitedProjection(sweep, summary, catalogue), ...klip, FILTER];
}
