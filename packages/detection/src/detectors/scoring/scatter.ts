// What raw and projection detectors share: both weigh observables by their scatter in the dataset.
import type { RawDetector, Sweep } from "@fluxfloor/contracts";
import { type Matrix, rowRange } from "@fluxfloor/linalg";
import type { Report } from "../../instrument/catalogue.ts";
import { quantumOf } from "../../sources/camera.ts";
import { datasetRows } from "../../sources/datasets.ts";
import type { Frames } from "../../sources/frames.ts";
import { type Cost, componentsSeconds, momentsCost, type Sizes, STEP_SECONDS } from "../cost.ts";
import type { CompileContext } from "../kind.ts";
import type { BlockView } from "./block-view.ts";
import { klipTerms } from "./klip.ts";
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
const SAME_COUNTS = 1e-9;

export function scatterName(name: string, { uncertainty }: Pick<Options, "uncertainty">): string {
  return uncertainty === "pooled" ? `${name}-pooled` : name;
}

export function checkScatter(
  { klipComponents }: Pick<Options, "klipComponents">,
  { referenceFrames = 0 }: Sweep,
  report: Report,
): void {
  if (klipComponents === undefined) return;
  if (referenceFrames === 0) {
    report("klipComponents", "needs reference frames. Set referenceFrames.");
  } else if (klipComponents > referenceFrames - 1) {
    report(
      "klipComponents",
      `is ${klipComponents}, but ${referenceFrames} reference frames span only ${referenceFrames - 1} components about their mean.`,
    );
  }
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
  usesReferences: ({ klipComponents }: Options): boolean => klipComponents !== undefined,
  degrees: (kept: number): number => kept - 3,
  score,
};
