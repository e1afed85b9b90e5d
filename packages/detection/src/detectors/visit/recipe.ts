// What a visit's patterns depend on. Nearly right patterns give nearly the same limit, so sizes and
// hours enter only roughly, and the sweeps of a study share their patterns.
import {
  type CovarianceDetector,
  type NoisePart,
  type Plan,
  partsIn,
  type Visit,
} from "@fluxfloor/contracts";
import { dot, matrixOf, row } from "@fluxfloor/linalg";
import { pinned } from "../../instrument/loader.ts";
import { countingVariance, quantumOf } from "../../sources/camera.ts";
import { type FrameStatistics, frameStatistics } from "../../sources/clocks.ts";
import { clockOf } from "../../sources/parts.ts";
import { visitOf } from "../../sources/visit.ts";
import { type ModelRecipe, modelRecipe } from "../shared/model.ts";
import { frameCovariances, ofSums, type Timed } from "./speckles.ts";

/** The wavefront error as the patterns see it. */
export interface Shapes {
  /** Without names or clocks, and of rounded size. */
  parts: NoisePart[];
  /**
   * With telemetry: the sensed modes, and the weights of the products that those modes make alone,
   * which the readings remove. The last part is then the sensor's error.
   */
  sensed: { modes: number[]; weights: number[] } | null;
  /** Each product's variance over the visit. */
  weights: number[];
  /** Each part's mean m. */
  meanSquares: number[];
  /** The scaled intensity whose photon noise equals that of the sky and the camera. Null without photons. */
  background: number | null;
  floor: number;
}

export interface PatternsRecipe extends ModelRecipe, Shapes {
  kind: "patterns";
}

/** A prior as its rounded shapes, and each part's statistics with its true size put back. */
export interface Prior {
  shapes: Shapes;
  parts: (Timed & FrameStatistics)[];
}

const SIZES = ["totalRmsNm", "amplitudeNm", "rmsMas", "rmsNm"];
const LEFT_OUT = ["name", "timescaleHours", "rampHours", "per", "timeUnit", "scale"];
/** Each is rounded to a power of this. On Roman's coronagraph that moves a limit by about 2%. */
const RATIOS = { size: 2, variance: 10, meanSquare: 2, background: 20 };

function roundedTo(ratio: number, value: number, round = Math.round): number {
  return value > 0 ? ratio ** round(Math.log(value) / Math.log(ratio)) : 0;
}

/** The part at a round size, and the square of the factor that takes it back to its own. */
function roundedPart(part: NoisePart): { shape: NoisePart; square: number } {
  let size = part.scale ?? 1;
  const fields = Object.entries(part).flatMap(([field, value]) => {
    if (!SIZES.includes(field)) return LEFT_OUT.includes(field) ? [] : [[field, value]];
    const values = [value].flat() as number[];
    const largest = values.reduce((a, b) => Math.max(a, b));
    size *= largest;
    const shares = values.map((each) => Number((each / (largest || 1)).toPrecision(10)));
    return [[field, Array.isArray(value) ? shares : shares[0]]];
  });
  // A scale leaves amplitude errors as they are, so one factor would not restore both.
  const scale = "amplitudeErrors" in part ? size : roundedTo(RATIOS.size, size);
  return {
    shape: { ...Object.fromEntries(fields), scale },
    square: scale ? (size / scale) ** 2 : 1,
  };
}

function sensorStatistics(visit: Visit): FrameStatistics {
  const kernel = matrixOf(visit.length, visit.length, new Float64Array(visit.length ** 2));
  for (const [t, { hours }] of visit.entries()) row(kernel, t)[t] = 1 / hours;
  const none = new Float64Array(visit.length);
  return { kernel, meanSquare: none, flicker: none };
}

function scaled({ kernel, meanSquare, flicker }: FrameStatistics, square: number): FrameStatistics {
  return {
    kernel: { ...kernel, data: kernel.data.map((each) => square * each) },
    meanSquare: meanSquare.map((each) => square * each),
    flicker: flicker.map((each) => square ** 2 * each),
  };
}

/** A sensor gives each frame's mean, and nothing of what moves within the frame. */
export function withoutFlicker(part: Timed): Timed {
  return { ...part, flicker: part.flicker.map(() => 0) };
}

export function priorOf(
  { prior, floor }: Required<Pick<CovarianceDetector, "prior" | "floor">>,
  visit: Visit,
  sensor?: { modes: number[]; errorNm: number },
): Prior {
  const timed = partsIn(prior).map((part) => ({
    part: part as NoisePart,
    statistics: frameStatistics(clockOf(part, visit), visit),
  }));
  if (sensor) {
    const part = {
      kind: "flat",
      rmsNm: sensor.errorNm,
      firstMode: 1,
      onlyModes: sensor.modes,
    } as const;
    timed.push({ part, statistics: sensorStatistics(visit) });
  }
  const rounded = timed.map(({ part }) => roundedPart(part));
  const hours = visit.reduce((sum, frame) => sum + frame.hours, 0);
  const shares = Float64Array.from(visit, (frame) => frame.hours / hours);
  const variancesOf = (parts: Timed[]): number[] =>
    frameCovariances(parts).map(({ overFrames }) => {
      const mean = shares.reduce((sum, share, t) => sum + share * row(overFrames, t)[t], 0);
      return mean - ofSums(matrixOf(1, visit.length, shares), overFrames).data[0];
    });
  // Most lie between 0.1 and 1, whatever the hours, so rounding up keeps them together.
  const weightOf = (variance: number): number => roundedTo(RATIOS.variance, variance, Math.ceil);
  const unit = timed.map(({ statistics }) => ({ name: "", ...statistics }));
  const removed = sensor ? variancesOf(unit.map(withoutFlicker)) : [];
  const weights = variancesOf(unit).map(
    (all, i) => weightOf(all - (removed[i] ?? 0)) + weightOf(removed[i] ?? 0),
  );
  const { photons } = visit.find(({ star }) => star === "target") ?? {};
  return {
    shapes: {
      parts: rounded.map(({ shape }) => shape),
      sensed: sensor ? { modes: sensor.modes, weights: removed.map(weightOf) } : null,
      weights,
      meanSquares: timed.map(({ statistics }) =>
        roundedTo(RATIOS.meanSquare, dot(shares, statistics.meanSquare)),
      ),
      background: photons
        ? roundedTo(RATIOS.background, countingVariance(photons, 0) / quantumOf(photons))
        : null,
      floor,
    },
    parts: timed.map(({ statistics }, i) => ({
      name: "",
      ...scaled(statistics, rounded[i].square),
    })),
  };
}

/** The prior of a sweep's detector, and the recipe of its patterns. */
export function sweepPrior(
  detector: CovarianceDetector,
  plan: Plan,
): Prior & { recipe: PatternsRecipe } {
  const { noise, visit } = plan.spec;
  const believed = { prior: pinned(plan, detector.prior ?? noise), floor: detector.floor };
  const prior = priorOf(believed, visitOf(plan), detector.telemetry ? visit?.telemetry : undefined);
  return {
    ...prior,
    recipe: { kind: "patterns", ...modelRecipe(plan, detector), ...prior.shapes },
  };
}
