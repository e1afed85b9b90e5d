// The matched filter over a visit's frames and pixels (visits.md, "The covariance detector").
import {
  CLOCKS,
  type CovarianceDetector,
  hasClock,
  type Instrument,
  type Noise,
  type Plan,
  partsIn,
  type Visit,
} from "@fluxfloor/contracts";
import { matrixOf, multiply, row, rowRange, toSingle, transpose, zeros } from "@fluxfloor/linalg";
import type { Report } from "../../instrument/catalogue.ts";
import type { Loader } from "../../instrument/loader.ts";
import {
  type Aberration,
  nominalIntensity,
  type Optics,
  opticsOf,
  pixelsOf,
  totalHalo,
} from "../../instrument/optics.ts";
import { gaussianAberrations } from "../../sources/noise.ts";
import { type Artifact, artifactKey, type ResolveContext, type WhiteningContext } from "../kind.ts";
import { loadModel } from "../shared/model.ts";
import { singularCovariance } from "../shared/prior.ts";
import { countingSources, type Light } from "./counting.ts";
import { type FrameNoise, type FrameWeights, frameWeights } from "./frame-weights.ts";
import {
  findPatterns,
  independentPowers,
  mixPatterns,
  type Patterns,
  patternNorms,
} from "./patterns.ts";
import {
  type PatternsRecipe,
  type Prior,
  priorOf,
  type Shapes,
  sweepPrior,
  withoutFlicker,
} from "./recipe.ts";
import { rollSums } from "./rolls.ts";
import { frameCovariances } from "./speckles.ts";
import type { ClockedSearch, VisitContext, VisitWeights } from "./types.ts";

const MOST_FRAME_VALUES = 5e7;

/** With each pattern's photon variance for a unit of each kind of light. */
interface LitPatterns extends Patterns {
  light: Omit<Light, "exozodi">;
}

function patternsOf(
  { parts, sensed, weights, meanSquares, background, floor }: Shapes,
  { instrument, pixels, load }: { instrument: Instrument; pixels: Int32Array; load: Loader },
  filter?: WhiteningContext["filter"],
): LitPatterns {
  const aberrations = parts.map((part) => gaussianAberrations(part, instrument, load));
  const whole = aberrations.map((each) => opticsOf(instrument, pixels, each));
  const sensedOf = (part: Aberration[], i: number): Optics => {
    const isSensed = ({ kind, mode }: Aberration): boolean =>
      kind === "phase" && !!sensed?.modes.includes(mode + 1);
    return opticsOf(instrument, pixels, i < parts.length - 1 ? part.filter(isSensed) : []);
  };
  const removed = sensed ? { parts: aberrations.map(sensedOf), weights: sensed.weights } : null;
  const [nominal, halos] = [nominalIntensity(whole[0]), whole.map(totalHalo)];
  const counting = nominal.map((light, p) =>
    background === null
      ? 1
      : halos.reduce((sum, halo, i) => sum + meanSquares[i] * halo[p], light + background),
  );
  const patterns = findPatterns({
    speckles: { parts: whole, weights },
    removed,
    counting,
    floor,
    filter,
  });
  const powers = (image: Float64Array): Float64Array => independentPowers(patterns, image);
  const light = {
    nominal: powers(nominal),
    halos: halos.map(powers),
    even: powers(nominal.map(() => 1)),
  };
  return { ...patterns, light };
}

export function patternsArtifact(
  detector: CovarianceDetector,
  plan: Plan,
): Artifact<PatternsRecipe> {
  return {
    recipe: sweepPrior(detector, plan).recipe,
    label: `speckle patterns of ${detector.name}`,
  };
}

export function buildPatterns(recipe: PatternsRecipe, load: Loader): LitPatterns {
  const instrument = loadModel(recipe, load);
  return patternsOf(recipe, { instrument, pixels: pixelsOf(instrument, "dark-hole"), load });
}

function weighFrames(
  { parts, shapes }: Prior,
  visit: Visit,
  patterns: LitPatterns,
  exozodi: Float64Array | null,
): FrameWeights {
  const products = [parts, ...(shapes.sensed ? [parts.map(withoutFlicker)] : [])];
  const speckles = products.flatMap(frameCovariances).map(({ overFrames }, i) => ({
    overFrames,
    powers: row(patterns.powers, i),
  }));
  const light = { ...patterns.light, exozodi: exozodi && independentPowers(patterns, exozodi) };
  const counting = countingSources(
    visit,
    parts.map(({ meanSquare }) => meanSquare),
    light,
  );
  const noise: FrameNoise[] = [
    ...speckles,
    ...counting.map(({ overFrames, overPixels }) => ({ overFrames, powers: overPixels })),
  ];
  if (shapes.background === null) {
    // Without photons a prior may leave some sums over frames free of noise, which real frames never are.
    const mean = shapes.weights.reduce(
      (sum, weight, i) =>
        sum + (weight * speckles[i].powers.reduce((a, b) => a + b)) / light.even.length,
      0,
    );
    noise.push({
      overFrames: new Float64Array(visit.length).fill(shapes.floor * mean),
      powers: light.even,
    });
  }
  const weights = frameWeights(noise, rollSums(visit));
  if (!weights) throw singularCovariance(shapes.floor);
  return weights;
}

export function clockedWeights(
  detector: CovarianceDetector,
  { plan, load, scene, expected }: VisitContext,
): VisitWeights {
  const prior = sweepPrior(detector, plan);
  const patterns = load.artifact<LitPatterns>(artifactKey(prior.recipe));
  const { sums, gains } = weighFrames(
    prior,
    scene.visit,
    patterns,
    plan.spec.exposure?.zodis ? scene.exozodi : null,
  );
  const images = mixPatterns(patterns, gains, expected);
  return { overFrames: sums, overPixels: toSingle(images) };
}

/** Refuses a prior whose matrices over frames would not fit in a worker's memory. */
export function checkPartCount(
  prior: Noise | undefined,
  { truth }: ResolveContext,
  report: Report,
): void {
  if (!truth?.sweep.timeline) return;
  const { frames } = truth.sweep.timeline;
  const parts = partsIn(prior ?? truth.sweep.noise).length;
  if (((parts * (parts + 3)) / 2) * frames ** 2 <= MOST_FRAME_VALUES) return;
  const cure = "Give it a prior of fewer parts, or the visit fewer frames.";
  report("prior", `${parts} parts over ${frames} frames are too many to weigh together. ${cure}`);
}

export function isClocked(prior: Noise): boolean {
  return partsIn(prior).some((part) => CLOCKS.some((clock) => clock in part));
}

/** The same filter for real frames, at any position. */
export function clockedSearch(
  { prior, floor, telemetry }: CovarianceDetector,
  visit: Visit,
  context: WhiteningContext,
): ClockedSearch | null {
  if (!prior || !isClocked(prior) || !hasClock(visit)) return null;
  const believed = priorOf({ prior, floor }, visit, telemetry ? context.sensor : undefined);
  const patterns = patternsOf(believed.shapes, context.model(), context.filter);
  const { sums, gains } = weighFrames(believed, visit, patterns, null);
  const signals = multiply(rollSums(visit).members, sums, { transposeB: true });
  const rolls = signals.rows;
  const [toRolls, between] = [zeros(gains.rows, gains.cols), zeros(gains.rows, rolls * rolls)];
  for (let k = 0; k < gains.rows; k++) {
    const own = matrixOf(sums.rows, rolls, row(gains, k));
    row(toRolls, k).set(transpose(own).data);
    row(between, k).set(multiply(signals, own).data);
  }
  return {
    residuals(frames) {
      const summed = multiply(sums, frames);
      const inputs = Array.from({ length: sums.rows }, (_, i) => rowRange(summed, i, i + 1));
      return matrixOf(rolls, frames.cols, mixPatterns(patterns, toRolls, inputs).data);
    },
    norms: (templates) => patternNorms(patterns, between, templates),
  };
}
