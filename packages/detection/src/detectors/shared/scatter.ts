// What raw and projection detectors share: both weigh observables by their scatter in the dataset.
import { type RawDetector, usualUncertainty } from "@fluxfloor/contracts";
import { type Matrix, rowRange, scaleColumns, toDouble } from "@fluxfloor/linalg";
import type { Report } from "../../instrument/catalogue.ts";
import { momentsOf } from "../../math/moments.ts";
import { quantumOf } from "../../sources/camera.ts";
import { datasetRows } from "../../sources/datasets.ts";
import type { Frames } from "../../sources/frames.ts";
import { type Cost, componentsSeconds, momentsCost, type Sizes, STEP_SECONDS } from "../cost.ts";
import type {
  CompileContext,
  ResolveContext,
  SimulatedContext,
  Whitener,
  WhiteningContext,
} from "../kind.ts";
import type { BlockView } from "./block-view.ts";
import { componentsOf, klipTerms, stillFrames, without } from "./klip.ts";
import { referenceMemo } from "./memo.ts";
import { type Scatter, type Signal, scatterTerms, signalOf, type TermSink } from "./terms.ts";

type Options = Pick<RawDetector, "uncertainty" | "klipComponents"> & { cutoffs?: number[] };

/** Matrices have a row for each companion. */
export interface ScatterStep extends Scatter {
  basis: string | null;
  signal: Signal;
  klip: { components: number; injected: Matrix | null } | null;
}

/** ν = observables − 3 must be positive. */
export const FEWEST_OBSERVABLES = 4;

/** Equal counts, reached by different sums, leave less variance than this, in photons squared. */
export const SAME_COUNTS = 1e-9;
/** An observable whose variance is below this share of the largest varies only by rounding. */
const LEAST_VARIANCE = 1e-24;

export function scatterName(
  name: string,
  { uncertainty }: Partial<Pick<Options, "uncertainty">>,
): string {
  return uncertainty === "pooled" ? `${name}-pooled` : name;
}

export function resolveUncertainty(
  input: Partial<Pick<Options, "uncertainty">>,
  { hasScatter, truth }: ResolveContext,
  report: Report,
): Options["uncertainty"] {
  const { uncertainty = usualUncertainty(truth?.sweep ?? {}) } = input;
  if (!hasScatter && uncertainty !== "pooled") {
    report("uncertainty", "must be pooled, since one frame at each roll has no scatter.");
  }
  return uncertainty;
}

/** Divides each observable of `basis` by its scatter about each roll's own mean, after KLIP. */
export function byScatter(
  { name, uncertainty, klipComponents }: Options & { name: string },
  basis: Whitener,
  context: WhiteningContext | SimulatedContext,
): Whitener {
  const { rolls, references } = context;
  if (uncertainty === "pooled") return basis;
  const components = klipComponents && componentsOf(basis.whiten(references()), klipComponents);
  const clean = (frames: Matrix): Matrix => (components ? without(components, frames) : frames);
  const squares = rolls()
    .map((roll) => momentsOf(clean(basis.whiten(roll))).variance.data.map((v) => roll.rows * v))
    .reduce((sums, own) => sums.map((sum, p) => sum + own[p]));
  const largest = squares.reduce((a, b) => Math.max(a, b));
  if (!(largest > 0)) throw stillFrames(name, "science frames");
  const least = Math.max(
    LEAST_VARIANCE * largest,
    "artifact" in context ? context.leastVariance : 0,
  );
  const scales = squares.map((sum) => (sum > least ? 1 / Math.sqrt(sum) : 0));
  const scale = (images: Matrix): Matrix => scaleColumns(toDouble(images), scales);
  return {
    whiten: (images) => scale(basis.whiten(images)),
    weights: (whitened) => basis.weights(scale(whitened)),
  };
}

export function compileScatter(
  { uncertainty, klipComponents: components, cutoffs = [0] }: Options,
  context: Pick<CompileContext, "scene" | "observables" | "expected" | "injected">,
  basis: { key: string; coordinatesOf(images: Matrix): Matrix } | null,
): ScatterStep {
  const { photons } = context.scene;
  const view = (images: Matrix): Matrix => basis?.coordinatesOf(images) ?? images;
  const injected = context.injected && view(context.injected);
  return {
    basis: basis?.key ?? null,
    pooled: uncertainty === "pooled",
    cutoffs,
    observables: context.observables,
    leastVariance: photons ? SAME_COUNTS * quantumOf(photons) ** 2 : 0,
    signal: signalOf(view(context.expected), injected),
    klip: components === undefined ? null : { components, injected },
  };
}

function score(step: ScatterStep, block: BlockView, sink: TermSink): void {
  const { signal, klip } = step;
  const observables = block.observables(step.basis);
  const wanted = (all: Matrix): Matrix => rowRange(all, ...block.companions);
  const expected = wanted(signal.expected);
  if (!klip) {
    const moments = observables.moments();
    const work = block.workspace.moments("weights", block.datasets, moments.mean.cols);
    scatterTerms(step, { expected, products: signal.products.map(wanted) }, moments, work, sink);
    return;
  }
  const injected = klip.injected && wanted(klip.injected);
  for (let d = 0; d < block.datasets; d++) {
    const own = (all: Frames): Frames => datasetRows(all, d, all.rows / block.datasets);
    const [frames, references] = [observables.frames(), observables.references()].map(own);
    const memo = referenceMemo(block, step.basis, d);
    const input = { frames, references, differenced: block.differenced, expected, injected, memo };
    klipTerms(step, klip.components, input, (index, term, values) => sink(index, term, values, d));
  }
}

/** KLIP finds components anew at each cutoff, and cleans the frames and each PSF of them. */
export function scatterCost({ klipComponents, cutoffs = [0] }: Options, sizes: Sizes): Cost {
  const cost = momentsCost(sizes);
  if (klipComponents === undefined) return cost;
  const cleaning = sizes.observables * (16 * klipComponents * sizes.flop + 10 * STEP_SECONDS);
  const perCutoff = componentsSeconds(sizes) + sizes.frames * cleaning;
  return {
    ...cost,
    perDataset: cutoffs.length * perCutoff,
    perCompanion: 3 * cutoffs.length * cleaning,
  };
}

export const SCATTER_TRAITS = {
  // R frames span R − 1 components about their mean.
  fewestReferences: ({ klipComponents = -1 }: { klipComponents?: number }): number =>
    klipComponents + 1,
  degrees: (kept: number): number => kept - 3,
  score,
};
