import type {
  CovarianceDetector,
  Experiment,
  Instrument,
  Plan,
  ProjectionDetector,
  RawDetector,
} from "@fluxfloor/contracts";
import { dot, type Matrix, row } from "@fluxfloor/linalg";
import type { Basis } from "../detectors/basis.ts";
import {
  coordinatesOf,
  fullProjector,
  inSinglePrecision,
  type Projector,
  pooledProjector,
} from "../detectors/projection.ts";
import { signalOf } from "../detectors/terms.ts";
import { type NoiseProcess, noiseProcess } from "../model/draws.ts";
import { frameModel } from "../model/frames.ts";
import { opticsOf, pixelsOf, psfsOf, squaredModulus } from "../model/optics.ts";
import { cellCount, termWidth, usedReferenceFrames } from "../planning/cells.ts";
import { positionIndex } from "../planning/companions.ts";
import { artifactOf, type Weights } from "../preparation/artifacts.ts";
import { instrumentDigest, pinnedNoise, type Sources, seriesOf } from "../preparation/sources.ts";
import type { FilterStep, Program, Space } from "./program.ts";

type ScatterDetector = RawDetector | ProjectionDetector;

interface Context {
  plan: Plan;
  sources: Sources;
  pixels: Int32Array;
  /** The true PSFs, where the sweep stores b′. */
  injected: Matrix | null;
}

function firstCellOf({ spec }: Plan, name: string): number {
  const earlier = spec.detectors.slice(
    0,
    spec.detectors.findIndex((each) => each.name === name),
  );
  return cellCount({ detectors: earlier, companions: spec.companions });
}

function expectedPsfs({ plan, sources, pixels }: Context, model?: string): Matrix {
  return psfsOf(sources.instrument(instrumentDigest(plan, model)), pixels, plan.spec.companions);
}

function sharedProjector(context: Context, detectors: ScatterDetector[]): Projector | null {
  const projections = detectors.filter((detector) => detector.kind === "projection");
  if (projections.length === 0) return null;
  const basis = context.sources.artifact<Basis>(artifactOf(context.plan, projections[0]).key);
  const embedding = projections[0].region === "frame" ? context.pixels : null;
  if (detectors.some(({ uncertainty }) => uncertainty !== "pooled")) {
    return fullProjector(basis, embedding);
  }
  const largest = projections.flatMap(({ cutoffs }) => cutoffs).reduce((a, b) => Math.max(a, b));
  return pooledProjector(basis, embedding, largest);
}

function compileSpace(context: Context, detectors: ScatterDetector[]): Space {
  const { plan } = context;
  const projector = sharedProjector(context, detectors);
  const view = (images: Matrix): Matrix => (projector ? coordinatesOf(projector, images) : images);
  const injected = context.injected && view(context.injected);
  return {
    projector: projector && inSinglePrecision(projector),
    detectors: detectors.map((detector) => {
      const { name, model, uncertainty, klipComponents: components } = detector;
      return {
        firstCell: firstCellOf(plan, name),
        pooled: uncertainty === "pooled",
        cutoffs: detector.kind === "raw" ? [0] : detector.cutoffs,
        observables: plan.observables[plan.spec.detectors.indexOf(detector)],
        signal: signalOf(view(expectedPsfs(context, model)), injected),
        klip: components === undefined ? null : { components, injected },
      };
    }),
  };
}

function compileSpaces(context: Context): Space[] {
  const groups = new Map<string, ScatterDetector[]>();
  for (const detector of context.plan.spec.detectors) {
    if (detector.kind === "covariance") continue;
    const key = detector.kind === "raw" ? "pixels" : artifactOf(context.plan, detector).key;
    groups.set(key, [...(groups.get(key) ?? []), detector]);
  }
  return [...groups.values()].map((detectors) => compileSpace(context, detectors));
}

function compileFilter(context: Context, detector: CovarianceDetector): FilterStep {
  const { plan, sources, injected } = context;
  const { weights, forms } = sources.artifact<Weights>(artifactOf(plan, detector).key);
  const constants = [expectedPsfs(context, detector.model), ...(injected ? [injected] : [])].map(
    (psfs) => new Float64Array(psfs.rows).map((_, c) => dot(row(weights, c), row(psfs, c))),
  );
  return { firstCell: firstCellOf(plan, detector.name), weights, constants, forms };
}

/** The instrument that a sweep's frames come from, and their noise. */
export function truthOf(
  plan: Plan,
  sources: Sources,
): { instrument: Instrument; noise: NoiseProcess } {
  const instrument = sources.instrument(instrumentDigest(plan));
  const noise = pinnedNoise(plan, plan.spec.noise);
  return {
    instrument,
    noise: noiseProcess({ ...plan.spec, noise }, instrument, seriesOf(noise, sources)),
  };
}

export function compileProgram(experiment: Experiment, sources: Sources): Program {
  const { plan, preparation } = experiment;
  const { spec } = plan;
  const { instrument, noise } = truthOf(plan, sources);
  const pixels = pixelsOf(instrument, "dark-hole");
  const optics = opticsOf(instrument, pixels, noise.aberrations);
  const psfs = psfsOf(instrument, pixels, spec.companions);
  const width = termWidth(experiment);
  const context = { plan, sources, pixels, injected: width === 3 ? psfs : null };
  return {
    framesPerDataset: spec.framesPerDataset,
    referenceFrames: usedReferenceFrames(spec),
    cells: cellCount(spec),
    width,
    direct: spec.sampling === "direct",
    noise,
    model: frameModel(optics),
    pixels,
    nominal: squaredModulus(optics.field).data,
    psfs,
    psfIndices: spec.companions.map((position) => positionIndex(instrument.positions, position)),
    photons: spec.photons ?? null,
    injectedFluxRatios: preparation.injectedFluxRatios ?? [],
    spaces: compileSpaces(context),
    filters: spec.detectors.flatMap((detector) =>
      detector.kind === "covariance" ? compileFilter(context, detector) : [],
    ),
  };
}
