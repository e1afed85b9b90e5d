import type {
  AnalysisQuery,
  ExampleFrames,
  Image,
  Instrument,
  Plan,
  Position,
  ResponseCheck,
} from "@fluxfloor/contracts";
import { dot, multiply, toDouble } from "@fluxfloor/linalg";
import { linearResponse } from "../detectors/shared/response.ts";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import {
  nominalIntensity,
  opticsOf,
  pixelsOf,
  psfsOf,
  squaredModulus,
} from "../instrument/optics.ts";
import { extent } from "../math/select.ts";
import { drawFirstFrames, noiseProcess } from "../sources/draws.ts";
import { contrastImage } from "./images.ts";

/** The first frame of one of a sweep's datasets, on the dark hole, before photons are counted. */
interface Example {
  instrument: Instrument;
  pixels: Int32Array;
  rmsNm: number;
  totalRmsNm: number;
  nominal: Float64Array;
  /** The two orders of the intensity error, whose sum it is. */
  linear: Float64Array;
  quadratic: Float64Array;
  paint(scaled: Float64Array): Image;
}

function exampleOf(plan: Plan, dataset: number, load: Loader): Example {
  const instrument = load.instrument(instrumentDigest(plan));
  const noise = noiseProcess(plan, instrument, load);
  const pixels = pixelsOf(instrument, "dark-hole");
  const optics = opticsOf(instrument, pixels, noise.aberrations);
  const draws = toDouble(drawFirstFrames(noise, dataset, 1));
  const changes = optics.map(({ sensitivity: { re, im } }) => ({
    re: multiply(draws, re),
    im: multiply(draws, im),
  }));
  const phases = noise.aberrations.map(({ kind, size }, j) =>
    kind === "phase" ? size * draws.data[j] : 0,
  );
  return {
    instrument,
    pixels,
    rmsNm: Math.hypot(...phases),
    totalRmsNm: Math.hypot(...phases.filter((_, j) => noise.aberrations[j].mode > 0)),
    nominal: nominalIntensity(optics),
    linear: multiply(draws, linearResponse(optics)).data,
    quadratic: squaredModulus(changes).data,
    paint: (scaled) => contrastImage(instrument, pixels, scaled),
  };
}

export function exampleFrames(
  plan: Plan,
  position: Position,
  query: AnalysisQuery<"frames">,
  load: Loader,
): ExampleFrames {
  const { instrument, pixels, nominal, linear, quadratic, paint } = exampleOf(
    plan,
    query.dataset,
    load,
  );
  const aberrated = nominal.map((value, p) => value + linear[p] + quadratic[p]);
  const psf = psfsOf(instrument, pixels, [position]).data;
  const asBright = Math.min(1, extent(aberrated)[1] / extent(psf)[1]);
  const fluxRatio = query.fluxRatio ?? Number(asBright.toPrecision(1));
  return {
    ...position,
    fluxRatio,
    nominal: paint(nominal),
    aberrated: paint(aberrated),
    withCompanion: paint(aberrated.map((value, p) => value + fluxRatio * psf[p])),
  };
}

/** A frame's intensity error beside what each response predicts (Xin et al. 2024, §4). */
export function responseCheck(plan: Plan, dataset: number, load: Loader): ResponseCheck {
  const { rmsNm, totalRmsNm, linear, quadratic, paint } = exampleOf(plan, dataset, load);
  const actual = linear.map((value, p) => value + quadratic[p]);
  const compare = (predicted: Float64Array): ResponseCheck["linear"] => {
    const norms = Math.sqrt(dot(actual, actual) * dot(predicted, predicted));
    return {
      prediction: paint(predicted),
      difference: paint(actual.map((value, p) => value - predicted[p])),
      overlap: norms > 0 ? dot(actual, predicted) / norms : 0,
    };
  };
  return {
    rmsNm,
    totalRmsNm,
    actual: paint(actual),
    linear: compare(linear),
    quadratic: compare(quadratic),
  };
}
