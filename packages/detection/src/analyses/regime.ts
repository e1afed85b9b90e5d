import type { Plan, Regime } from "@fluxfloor/contracts";
import type { Loader } from "../instrument/loader.ts";
import { countAbove, median } from "../math/select.ts";
import { fieldRatios, placeOf } from "../sources/regime.ts";
import { sceneOf } from "../sources/scene.ts";
import { equalRatios } from "../statistics/flux-ratios.ts";

const CURVE_POINTS = 61;

/** Where a sweep lies between the regimes. */
export function findRegime(plan: Plan, load: Loader): Regime {
  const ratios = fieldRatios(sceneOf(plan, load, 0));
  const shareAt = (factor: number): number => countAbove(ratios, 1 / factor) / ratios.length;
  const place = placeOf(plan, load, ratios);
  const { rmsNm, totalRmsNm } = place;
  const half = 1 / median(ratios);
  const hasHalf = half > 0 && half < Infinity && rmsNm > 0;
  const middle = hasHalf ? half : 1;
  const factors = equalRatios(Math.min(middle / 100, 0.5), Math.max(middle * 100, 2), CURVE_POINTS);
  return {
    ...place,
    halfRmsNm: hasHalf ? half * rmsNm : null,
    halfTotalRmsNm: hasHalf ? half * totalRmsNm : null,
    curve: (rmsNm > 0 ? factors : []).map((factor) => ({
      rmsNm: factor * rmsNm,
      totalRmsNm: factor * totalRmsNm,
      quadraticShare: shareAt(factor),
    })),
  };
}
