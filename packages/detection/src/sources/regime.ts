import type { Plan, Regime } from "@fluxfloor/contracts";
import { multiply, row } from "@fluxfloor/linalg";
import { instrumentDigest, type Loader, pinned } from "../instrument/loader.ts";
import { countAbove } from "../math/select.ts";
import { drawFirstFrames } from "./draws.ts";
import { totalRms } from "./modes.ts";
import { deviationsOf, loadedModes } from "./noise.ts";
import type { Scene } from "./scene.ts";

const SAMPLE_DATASETS = 128;

/** Where a sweep's noise lies between the linear and the quadratic regime. */
export type Place = Pick<Regime, "rmsNm" | "totalRmsNm" | "quadraticShare" | "regime">;

/** |C·z| / |2E| at each pixel of the first datasets' first frames. It is in proportion to the noise. */
export function fieldRatios({ model, noise }: Scene): Float64Array {
  const { channels, field, sensitivity } = model;
  const changes = multiply(drawFirstFrames(noise, 0, SAMPLE_DATASETS), sensitivity);
  const pixels = field.length / 2 / channels;
  const ratios = new Float64Array(SAMPLE_DATASETS * pixels);
  for (let d = 0; d < SAMPLE_DATASETS; d++) {
    const change = row(changes, d);
    for (let p = 0; p < pixels; p++) {
      let [square, nominal] = [0, 0];
      for (let at = p; at < field.length; at += pixels) {
        square += change[at] ** 2;
        nominal += field[at] ** 2;
      }
      ratios[d * pixels + p] = square > 0 ? Math.sqrt(square / nominal) / 2 : 0;
    }
  }
  return ratios;
}

export function placeOf(plan: Plan, load: Loader, ratios: Float64Array): Place {
  const noise = pinned(plan, plan.spec.noise);
  const modes = loadedModes(load.instrument(instrumentDigest(plan)), load);
  const deviationsNm = deviationsOf(noise, modes);
  const quadraticShare = countAbove(ratios, 1) / ratios.length;
  return {
    rmsNm: Math.hypot(...deviationsNm),
    totalRmsNm: totalRms(deviationsNm, modes),
    quadraticShare,
    regime: quadraticShare > 0.5 ? "quadratic" : "linear",
  };
}
