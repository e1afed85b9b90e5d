// A detector as the threads of a simulated visit get it: plain data, which is never written to.
import { type Detector, isFixedFilter, type Plan, rollsOf } from "@fluxfloor/contracts";
import { dot, type Matrix, multiply, row, toDouble, zerosSingle } from "@fluxfloor/linalg";
import { instrumentDigest } from "../../instrument/loader.ts";
import type { FrameModel } from "../../sources/frames.ts";
import { rollPsfsOf } from "../../sources/rolls.ts";
import { artifactKey, type SimulatedContext, type Whitener } from "../kind.ts";
import { kindOf } from "../registry.ts";
import { loadModel, modelRecipe } from "../shared/model.ts";
import { SAME_COUNTS } from "../shared/scatter.ts";
import { imagesOfCell, quantaOf } from "./counting.ts";
import { psfsInSums, rollSums } from "./rolls.ts";
import { sensorModel } from "./telemetry.ts";
import type { VisitContext, VisitWeights } from "./types.ts";

/** Each list has a value for each cell. */
export interface VisitFilter extends VisitWeights {
  b: Float64Array;
  /** b′: what a true companion of flux ratio 1 adds to a. */
  bTrue: Float64Array;
  /** The sweep stores b′. */
  hasTrueTerm: boolean;
}

/** A detector whose weights depend on the frames. */
export interface AdaptiveStep {
  detector: Detector;
  simulated: Omit<SimulatedContext, "rolls" | "references">;
  cutoffs: number[];
  /** The places of frames in the visit's table. */
  rollFrames: number[][];
  referenceFrames: number[];
  lessBase: Matrix;
  shares: number[];
  /** x, then x′ where the sweep stores b′: for each roll, less the base, with a row for each companion. */
  psfs: Matrix[][];
}

export interface VisitStep {
  /** Of its response, where it has one. */
  rank: number | null;
  /** How many cells it has for each companion. */
  cutoffs: number;
  /** Null where the detector must see the frames: where it adapts to them, or uses telemetry. */
  filter: VisitFilter | null;
  scoring: VisitFilter | AdaptiveStep;
  /** With telemetry: the sensed modes, as the detector's model has them. */
  sensor: FrameModel | null;
}

type Context = Omit<VisitContext, "expected">;

/** Each roll's x less the base, through the whitener and back, without what a cutoff removes. */
function whitenedWeights(step: AdaptiveStep): VisitWeights {
  const { detector, cutoffs, lessBase, shares } = step;
  const none = (): never => {
    throw new RangeError("a fixed filter reads no frames");
  };
  const whitener: Whitener = kindOf(detector).whitener(detector, {
    ...step.simulated,
    rolls: none,
    references: none,
  });
  const [psfs] = step.psfs;
  const { rows: companions, cols: pixels } = psfs[0];
  const overPixels = zerosSingle(companions * cutoffs.length, psfs.length * pixels);
  psfs.forEach((images, roll) => {
    const whitened = whitener.whiten(images);
    cutoffs.forEach((cutoff, index) => {
      const kept = toDouble(whitened);
      for (let c = 0; c < companions; c++) row(kept, c).fill(0, 0, cutoff);
      const weights = whitener.weights(kept);
      for (let c = 0; c < companions; c++) {
        const own = row(weights, c).map((weight) => shares[roll] * weight);
        row(overPixels, c * cutoffs.length + index).set(own, roll * pixels);
      }
    });
  });
  return { overFrames: lessBase, overPixels };
}

function withTerms(weights: VisitWeights, { plan, scene, expected }: VisitContext): VisitFilter {
  const { members } = rollSums(scene.visit);
  const amounts = multiply(members, weights.overFrames, { transposeB: true });
  const cells = weights.overPixels.rows;
  const [b, bTrue] = [0, 1].map(() => new Float64Array(cells));
  for (let cell = 0; cell < cells; cell++) {
    const c = Math.floor((cell * expected[0].rows) / cells);
    const atRolls = multiply(amounts, toDouble(imagesOfCell(weights, cell)));
    scene.rollPsfs.forEach((psfs, roll) => {
      b[cell] += dot(row(atRolls, roll), row(expected[roll], c));
      bTrue[cell] += dot(row(atRolls, roll), row(psfs, c));
    });
  }
  return { ...weights, b, bTrue, hasTrueTerm: hasTrueTerm(plan) };
}

function hasTrueTerm({ spec }: Plan): boolean {
  return spec.detectors.some(({ model }) => model !== undefined);
}

function adaptiveStep(
  detector: Detector,
  { plan, load, scene, expected }: VisitContext,
): AdaptiveStep {
  const { visit, pixels } = scene;
  const { members, lessBase, shares } = rollSums(visit);
  const recipe = kindOf(detector).artifact?.(detector, plan)?.recipe;
  const leastQuantum = quantaOf(visit).reduce((a, b) => Math.min(a, b));
  const places = [...visit.keys()];
  return {
    detector,
    simulated: {
      artifact: recipe ? load.artifact(artifactKey(recipe)) : null,
      pixels,
      leastVariance: SAME_COUNTS * leastQuantum ** 2,
    },
    cutoffs: "cutoffs" in detector ? detector.cutoffs : [0],
    rollFrames: shares.map((_, roll) => places.filter((t) => row(members, roll)[t])),
    referenceFrames: places.filter((t) => visit[t].star === "reference"),
    lessBase,
    shares,
    psfs: (hasTrueTerm(plan) ? [expected, scene.rollPsfs] : [expected]).map((rollPsfs) =>
      psfsInSums(lessBase, members, rollPsfs),
    ),
  };
}

export function compileVisit(detector: Detector, { plan, load, scene }: Context): VisitStep {
  const { companions } = plan.spec;
  const { visit, pixels, telemetry } = scene;
  const model = load.instrument(instrumentDigest(plan, detector.model));
  const expected = detector.model
    ? rollPsfsOf(model, pixels, companions, rollsOf(visit))
    : scene.rollPsfs;
  const context = { plan, load, scene, expected };
  const { clocked } = kindOf(detector);
  let scoring: VisitStep["scoring"];
  let rank = null;
  if (clocked) scoring = withTerms(clocked.weights(detector, context), context);
  else {
    const step = adaptiveStep(detector, context);
    rank = kindOf(detector).rank?.(step.simulated.artifact) ?? null;
    scoring = isFixedFilter({ ...detector, telemetry: false })
      ? withTerms(whitenedWeights(step), context)
      : step;
  }
  return {
    rank,
    cutoffs: "cutoffs" in detector ? detector.cutoffs.length : 1,
    filter: isFixedFilter(detector) ? (scoring as VisitFilter) : null,
    scoring,
    sensor:
      detector.telemetry && telemetry
        ? sensorModel(loadModel(modelRecipe(plan, detector), load), pixels, telemetry.modes)
        : null,
  };
}
