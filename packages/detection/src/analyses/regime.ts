import type { Plan, Regime, Warning } from "@fluxfloor/contracts";
import { multiply, toDouble, zerosSingle } from "@fluxfloor/linalg";
import { drawScience } from "../model/draws.ts";
import { phaseDeviationsNm } from "../model/noise.ts";
import { opticsOf, pixelsOf, squaredModulus } from "../model/optics.ts";
import { seriesRms } from "../model/series.ts";
import { equalRatios } from "../planning/flux-ratios.ts";
import type { Sources } from "../preparation/sources.ts";
import { truthOf } from "../simulation/compile.ts";
import { datasetRows } from "../simulation/datasets.ts";
import { countAbove, median } from "../statistics/select.ts";

const SAMPLE_DATASETS = 128;
const CURVE_POINTS = 61;

/** Where a sweep lies between the regimes, from the first frame of its first datasets. */
export function findRegime(plan: Plan, sources: Sources): Regime {
  const { instrument, noise } = truthOf(plan, sources);
  const { field, sensitivity } = opticsOf(
    instrument,
    pixelsOf(instrument, "dark-hole"),
    noise.aberrations,
  );
  const drawn = zerosSingle(SAMPLE_DATASETS, noise.aberrations.length);
  for (let d = 0; d < SAMPLE_DATASETS; d++) drawScience(noise, d, datasetRows(drawn, d, 1));
  const draws = toDouble(drawn);
  const change = { re: multiply(draws, sensitivity.re), im: multiply(draws, sensitivity.im) };
  const nominal = squaredModulus(field).data;
  // |C·z| / |2E|, which grows in proportion to the noise.
  const ratios = squaredModulus(change).data.map((square, i) =>
    square > 0 ? Math.sqrt(square / nominal[i % nominal.length]) / 2 : 0,
  );
  const shareAt = (factor: number): number => countAbove(ratios, 1 / factor) / ratios.length;

  const series = noise.series ? seriesRms(noise.series) : undefined;
  const rmsNm = Math.hypot(...phaseDeviationsNm(plan.spec.noise, instrument.modes, series));
  const half = 1 / median(ratios);
  const hasHalf = half > 0 && half < Infinity && rmsNm > 0;
  const middle = hasHalf ? half : 1;
  const factors = equalRatios(Math.min(middle / 100, 0.5), Math.max(middle * 100, 2), CURVE_POINTS);
  return {
    rmsNm,
    quadraticShare: shareAt(1),
    regime: shareAt(1) > 0.5 ? "quadratic" : "linear",
    halfRmsNm: hasHalf ? half * rmsNm : null,
    curve: rmsNm > 0 ? factors.map((f) => ({ rmsNm: f * rmsNm, quadraticShare: shareAt(f) })) : [],
  };
}

/** Warns of each linear or quadratic detector that is used in the other regime. */
export function regimeWarnings(plan: Plan, sources: Sources): Warning[] {
  const suited = plan.spec.detectors.flatMap((detector) => {
    if (detector.kind !== "projection") return [];
    const order = /^(linear|quadratic)/.exec(detector.response)?.[1];
    return order ? [{ name: detector.name, order }] : [];
  });
  if (suited.length === 0) return [];
  const { regime, rmsNm, quadraticShare } = findRegime(plan, sources);
  return suited
    .filter(({ order }) => order !== regime)
    .map(({ name, order }) => ({
      code: "wrong-regime",
      message: `"${name}" removes ${order} errors, but at ${Number(rmsNm.toPrecision(3))} nm RMS this sweep is in the ${regime} regime: |C·z| > |2E| in ${Math.round(100 * quadraticShare)}% of the dark hole.`,
    }));
}
