import type { Plan, Regime, Warning } from "@fluxfloor/contracts";
import { multiply, row, zerosSingle } from "@fluxfloor/linalg";
import { drawScience, type NoiseProcess } from "../model/draws.ts";
import { type FrameModel, frameModel } from "../model/frames.ts";
import { phaseDeviationsNm } from "../model/noise.ts";
import { opticsOf, pixelsOf } from "../model/optics.ts";
import { seriesRms } from "../model/series.ts";
import { equalRatios } from "../planning/flux-ratios.ts";
import type { Sources } from "../preparation/sources.ts";
import { truthOf } from "../simulation/compile.ts";
import { datasetRows } from "../simulation/datasets.ts";
import { countAbove, median } from "../statistics/select.ts";

const SAMPLE_DATASETS = 128;
const CURVE_POINTS = 61;

/** |C·z| / |2E| at each pixel of the first datasets' first frames. It is in proportion to the noise. */
function fieldRatios({ field, sensitivity }: FrameModel, noise: NoiseProcess): Float64Array {
  const draws = zerosSingle(SAMPLE_DATASETS, noise.aberrations.length);
  for (let d = 0; d < SAMPLE_DATASETS; d++) drawScience(noise, d, datasetRows(draws, d, 1));
  const changes = multiply(draws, sensitivity);
  const pixels = field.length / 2;
  const ratios = new Float64Array(SAMPLE_DATASETS * pixels);
  for (let d = 0; d < SAMPLE_DATASETS; d++) {
    const change = row(changes, d);
    for (let p = 0; p < pixels; p++) {
      const square = change[p] ** 2 + change[pixels + p] ** 2;
      const nominal = field[p] ** 2 + field[pixels + p] ** 2;
      ratios[d * pixels + p] = square > 0 ? Math.sqrt(square / nominal) / 2 : 0;
    }
  }
  return ratios;
}

function placeOf(
  { spec }: Plan,
  { instrument, noise }: ReturnType<typeof truthOf>,
  ratios: Float64Array,
): Pick<Regime, "rmsNm" | "quadraticShare" | "regime"> {
  const series = noise.series ? seriesRms(noise.series) : undefined;
  const rmsNm = Math.hypot(...phaseDeviationsNm(spec.noise, instrument.modes, series));
  const quadraticShare = countAbove(ratios, 1) / ratios.length;
  return { rmsNm, quadraticShare, regime: quadraticShare > 0.5 ? "quadratic" : "linear" };
}

/** Where a sweep lies between the regimes. */
export function findRegime(plan: Plan, sources: Sources): Regime {
  const truth = truthOf(plan, sources);
  const { instrument, noise } = truth;
  const optics = opticsOf(instrument, pixelsOf(instrument, "dark-hole"), noise.aberrations);
  const ratios = fieldRatios(frameModel(optics), noise);
  const shareAt = (factor: number): number => countAbove(ratios, 1 / factor) / ratios.length;
  const place = placeOf(plan, truth, ratios);
  const { rmsNm } = place;
  const half = 1 / median(ratios);
  const hasHalf = half > 0 && half < Infinity && rmsNm > 0;
  const middle = hasHalf ? half : 1;
  const factors = equalRatios(Math.min(middle / 100, 0.5), Math.max(middle * 100, 2), CURVE_POINTS);
  return {
    ...place,
    halfRmsNm: hasHalf ? half * rmsNm : null,
    curve: rmsNm > 0 ? factors.map((f) => ({ rmsNm: f * rmsNm, quadraticShare: shareAt(f) })) : [],
  };
}

/** Warns of each linear or quadratic detector that is used in the other regime. */
export function regimeWarnings(plan: Plan, model: FrameModel, sources: Sources): Warning[] {
  const suited = plan.spec.detectors.flatMap((detector) => {
    if (detector.kind !== "projection") return [];
    const order = /^(linear|quadratic)/.exec(detector.response)?.[1];
    return order ? [{ name: detector.name, order }] : [];
  });
  if (suited.length === 0) return [];
  const truth = truthOf(plan, sources);
  const { regime, rmsNm, quadraticShare } = placeOf(plan, truth, fieldRatios(model, truth.noise));
  return suited
    .filter(({ order }) => order !== regime)
    .map(({ name, order }) => ({
      code: "wrong-regime",
      message: `"${name}" removes ${order} errors, but at ${Number(rmsNm.toPrecision(3))} nm RMS this sweep is in the ${regime} regime: |C·z| > |2E| in ${Math.round(100 * quadraticShare)}% of the dark hole.`,
    }));
}
