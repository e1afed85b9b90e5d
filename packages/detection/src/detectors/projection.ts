// A projection: the observables are a frame's coordinates past a cutoff (method.md, "Detectors").
import type {
  DetectorInput,
  InstrumentSummary,
  Plan,
  ProjectionDetector,
  Warning,
} from "@fluxfloor/contracts";
import { complete, tabulate } from "@fluxfloor/linalg";
import type { Report } from "../instrument/catalogue.ts";
import { pixelsOf } from "../instrument/optics.ts";
import type { Place } from "../sources/regime.ts";
import { type Cost, covarianceSeconds, type Sizes } from "./cost.ts";
import {
  type Artifact,
  artifactKey,
  type CompileContext,
  type DetectorKind,
  type Model,
  type SimulatedContext,
  type Whitener,
  type WhiteningContext,
} from "./kind.ts";
import { type Basis, basisOf } from "./shared/basis.ts";
import { loadModel, type ModelRecipe, modelRecipe } from "./shared/model.ts";
import { needModel } from "./shared/prior.ts";
import {
  coordinatesOf,
  fullProjector,
  imagesOf,
  inSinglePrecision,
  type Projector,
  pooledProjector,
} from "./shared/projector.ts";
import { type ResponseRecipe, responseSpectrum } from "./shared/response.ts";
import { roundingWarnings } from "./shared/rounding.ts";
import {
  byScatter,
  compileScatter,
  FEWEST_OBSERVABLES,
  resolveUncertainty,
  SCATTER_TRAITS,
  type ScatterStep,
  scatterCost,
  scatterName,
} from "./shared/scatter.ts";

type ProjectionInput = Extract<DetectorInput, { kind: "projection" }>;

interface BasisRecipe extends ResponseRecipe, ModelRecipe {
  kind: "basis";
}

/** The arrays that each response reads. */
const ARRAYS: Record<ProjectionDetector["response"], InstrumentSummary["notFiniteOutside"]> = {
  linear: ["field", "sensitivity"],
  quadratic: ["sensitivity"],
  "quadratic-diagonal": ["sensitivity"],
  random: [],
  measured: ["measured_response"],
};

/** 0, then 1, 2, 3, 5 and 7 in each decade. */
export function defaultCutoffs(last: number): number[] {
  const cutoffs = [0];
  for (let decade = 1; decade <= last; decade *= 10) {
    cutoffs.push(...[1, 2, 3, 5, 7].map((step) => step * decade));
  }
  return cutoffs.filter((cutoff) => cutoff <= last);
}

function resolveCutoffs(input: ProjectionInput, observables: number, report: Report): number[] {
  const available = observables - (input.klipComponents ?? 0);
  const last = available - FEWEST_OBSERVABLES;
  if (last < 0) {
    report("cutoffs", `even cutoff 0 leaves fewer than ${FEWEST_OBSERVABLES} observables.`);
    return [0];
  }
  if (input.cutoffs === undefined) return defaultCutoffs(last);
  if (input.cutoffs === "all") return Array.from({ length: last + 1 }, (_, cutoff) => cutoff);
  const seen = new Set<number>();
  input.cutoffs.forEach((cutoff, i) => {
    if (cutoff > last) {
      report(
        `cutoffs[${i}]`,
        `${cutoff} leaves ${Math.max(0, available - cutoff)} of ${observables} observables, and ${FEWEST_OBSERVABLES} are needed. The largest cutoff is ${last}.`,
      );
    } else if (seen.has(cutoff)) report(`cutoffs[${i}]`, `${cutoff} is listed twice.`);
    seen.add(cutoff);
  });
  return input.cutoffs;
}

function resolveModes(input: ProjectionInput, model: Model, report: Report): number {
  const instrument = model.name;
  const measured = input.response === "measured";
  const [most, things] = measured
    ? [model.measuredResponses, "measured images"]
    : [model.modes, "modes"];
  const { modes = most, amplitudeModes = 0 } = input;
  if (most === 0) report("response", `${instrument} has no measured_response images.`);
  else if (modes > most) report("modes", `is ${modes}, but ${instrument} has ${most} ${things}.`);
  if (measured && amplitudeModes > 0) {
    report("amplitudeModes", "cannot be added to a measured response, which has no modes.");
  } else if (amplitudeModes > model.modes) {
    report("amplitudeModes", `is ${amplitudeModes}, but ${instrument} has ${model.modes} modes.`);
  }
  return modes;
}

function checkRegion({ region, response }: ProjectionInput, model: Model, report: Report): void {
  const broken = ARRAYS[response].find((array) => model.notFiniteOutside.includes(array));
  if (region !== "frame" || !broken) return;
  const cause = `the ${broken} of ${model.name} is NaN or infinite outside the dark hole.`;
  report("region", `${cause} Use the region dark-hole.`);
}

/**
 * The response's basis, made again from its vectors as real frames show them: without the dropped
 * pixels, and high-passed. A cutoff would otherwise leave part of each mode that it removes.
 */
function observedBasis(detector: ProjectionDetector, context: WhiteningContext): Projector {
  const { instrument, pixels } = context.model();
  const recipe = { ...detector, amplitudeModes: detector.amplitudeModes ?? 0, seed: 0 };
  const whole = basisOf(responseSpectrum(instrument, recipe)).head;
  const columns = new Map(Array.from(pixelsOf(instrument, "dark-hole"), (pixel, p) => [pixel, p]));
  const kept = pixels.map((pixel) => columns.get(pixel) ?? 0);
  const rank = Math.min(whole.rows, kept.length);
  const vectors = tabulate(rank, kept.length, (i, p) => whole.data[i * whole.stride + kept[p]]);
  return { ...complete(context.filter(vectors)), embedding: null };
}

function whitener(
  detector: ProjectionDetector,
  context: WhiteningContext | SimulatedContext,
): Whitener {
  const projector =
    "artifact" in context
      ? fullProjector(
          context.artifact as Basis,
          detector.region === "frame" ? context.pixels : null,
        )
      : observedBasis(detector, context);
  const basis: Whitener = {
    whiten: (images) => coordinatesOf(projector, images),
    weights: (whitened) => imagesOf(projector, whitened),
  };
  return byScatter(detector, basis, context);
}

function basisArtifact(detector: ProjectionDetector, plan: Plan): Artifact<BasisRecipe> {
  const { response, modes, amplitudeModes = 0, region } = detector;
  const model = modelRecipe(plan, detector);
  const seed = response === "random" ? plan.spec.seed : null;
  return {
    recipe: { kind: "basis", ...model, response, modes, amplitudeModes, region, seed },
    label: `${response} basis of ${modes + amplitudeModes} modes on the ${region}`,
  };
}

export function basisKey(detector: ProjectionDetector, plan: Plan): string {
  return artifactKey(basisArtifact(detector, plan).recipe);
}

/** Detectors of one basis share their coordinates, so the projector has to serve them all. */
function compileProjection(
  detector: ProjectionDetector,
  context: CompileContext,
): { step: ScatterStep; rank: number } {
  const { plan, load, scene, projectors } = context;
  const key = basisKey(detector, plan);
  const basis = load.artifact<Basis>(key);
  const sharing = plan.spec.detectors
    .filter((other) => other.kind === "projection")
    .filter((other) => basisKey(other, plan) === key);
  const embedding = detector.region === "frame" ? scene.pixels : null;
  const pooled = sharing.every(({ uncertainty }) => uncertainty === "pooled");
  const largest = sharing.flatMap(({ cutoffs }) => cutoffs).reduce((a, b) => Math.max(a, b));
  const projector = pooled
    ? pooledProjector(basis, embedding, largest)
    : fullProjector(basis, embedding);
  projectors[key] ??= {
    ...inSinglePrecision(projector),
    pooledOnly: pooled && sharing.every(({ klipComponents }) => klipComponents === undefined),
  };
  const step = compileScatter(detector, context, {
    key,
    coordinatesOf: (images) => coordinatesOf(projector, images),
  });
  return { step, rank: basis.singularValues.length };
}

function projectionCost(detector: ProjectionDetector, sizes: Sizes): Cost {
  const { flop, observables, frames, references } = sizes;
  const modes = detector.modes + (detector.amplitudeModes ?? 0);
  const hasPairs = detector.response === "quadratic";
  // Many pairs of modes have much the same speckles.
  const rank = Math.min(observables / 2, hasPairs ? (modes * (modes + 1)) / 2 : modes);
  const largest = detector.cutoffs.reduce((a, b) => Math.max(a, b));
  const whole = rank * (2 * observables - rank);
  const products =
    detector.uncertainty === "pooled" ? Math.min(whole, largest * observables) : whole;
  const projected = detector.klipComponents === undefined ? 1 : 1 + references / frames;
  return {
    ...scatterCost(detector, sizes),
    prepare: 40 * flop * observables * rank ** 2 + (hasPairs ? covarianceSeconds(sizes, modes) : 0),
    perFrame: 2 * flop * products * projected,
  };
}

/** A linear or quadratic response is of little use in the other regime. */
function regimeWarnings({ name, response }: ProjectionDetector, place: () => Place): Warning[] {
  const order = /^(linear|quadratic)/.exec(response)?.[1];
  if (!order || order === place().regime) return [];
  const { regime, totalRmsNm, quadraticShare } = place();
  const message = `"${name}" removes ${order} errors, but at ${Number(totalRmsNm.toPrecision(3))} nm RMS without piston this sweep is in the ${regime} regime: |C·z| > |2E| in ${Math.round(100 * quadraticShare)}% of the dark hole.`;
  return [{ code: "wrong-regime", message }];
}

function rankWarnings({ name, cutoffs }: ProjectionDetector, rank: number | null): Warning[] {
  if (cutoffs.every((cutoff) => cutoff <= (rank ?? Infinity))) return [];
  const message = `The response of "${name}" has rank ${rank}. Past that cutoff the basis is a convention, not a property of the instrument.`;
  return [{ code: "past-rank", message }];
}

export const projection: DetectorKind<"projection", ScatterStep, BasisRecipe> = {
  ...SCATTER_TRAITS,
  defaultName: (input) => scatterName(input.response, input),
  resolve(input, context, report) {
    const uncertainty = resolveUncertainty(input, context, report);
    if (input.region === "frame" && !context.truth) {
      report("region", "must be dark-hole: an observation reads no other pixels.");
    }
    const model = needModel(context, "kind", report);
    if (model) checkRegion(input, model, report);
    const observables =
      model && input.region === "frame" ? model.height * model.width : context.pixels;
    const modes = model ? resolveModes(input, model, report) : 0;
    const cutoffs = resolveCutoffs(input, observables, report);
    return {
      detector: { ...input, uncertainty, modes, cutoffs },
      observables,
      matrixPixels: observables,
    };
  },
  knowledge: ({ response }) => ({ model: ARRAYS[response].includes("sensitivity") }),
  whitener,
  cost: projectionCost,
  artifact: basisArtifact,
  build: (recipe, load) => basisOf(responseSpectrum(loadModel(recipe, load), recipe)),
  rank: (basis) => (basis as Basis).singularValues.length,
  compile: compileProjection,
  review: (detector, step, { place, sample }) => [
    ...regimeWarnings(detector, place),
    ...roundingWarnings(detector.name, step, sample()),
  ],
  warnings: rankWarnings,
};
