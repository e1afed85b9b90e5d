// The terms of one simulated visit (visits.md, "Detectors").
import { hasCode } from "@fluxfloor/contracts";
import {
  columnRange,
  dot,
  type Floats,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  tabulate,
  toDouble,
  zeros,
} from "@fluxfloor/linalg";
import { once } from "../../math/once.ts";
import type { Whitener } from "../kind.ts";
import { kindOf } from "../registry.ts";
import { componentsOf, without } from "../shared/klip.ts";
import { type Memo, memoIn } from "../shared/memo.ts";
import type { TermSink } from "../shared/terms.ts";
import type { AdaptiveStep, VisitFilter, VisitStep } from "./compile.ts";
import { lessTelemetry } from "./telemetry.ts";

export interface VisitDataset {
  /** In the order of the visit's table. */
  frames: Matrix<Floats>;
  /** The sensor's readings in nm, with a row for each frame. */
  sensed: Matrix<Floats> | null;
  /** Keeps what is found in the reference frames, which no injected companion changes. */
  memo?: Map<unknown, unknown>;
}

type Companions = [start: number, end: number];

function pickRows(frames: Matrix, picks: number[]): Matrix {
  const picked = zeros(picks.length, frames.cols);
  for (const [i, t] of picks.entries()) row(picked, i).set(row(frames, t));
  return picked;
}

function scoreFixed(
  filter: VisitFilter,
  cutoffs: number,
  frames: Matrix,
  [start, end]: Companions,
  sink: TermSink,
): void {
  const sums = multiply(filter.overFrames, frames).data;
  const terms = [
    (cell: number) => dot(row(filter.overPixels, cell), sums),
    (cell: number) => filter.b[cell],
    ...(filter.hasTrueTerm ? [(cell: number) => filter.bTrue[cell]] : []),
  ];
  for (let cutoff = 0; cutoff < cutoffs; cutoff++) {
    for (const [term, of] of terms.entries()) {
      sink(
        cutoff,
        term,
        tabulate(1, end - start, (_, c) => of((start + c) * cutoffs + cutoff)),
      );
    }
  }
}

/** Null where the frames hold so few photons that they do not vary. */
function whitenerOf(step: AdaptiveStep, frames: Matrix, references: () => Matrix): Whitener | null {
  const { detector, rollFrames } = step;
  const rolls = (): Matrix[] => rollFrames.map((picks) => pickRows(frames, picks));
  try {
    return kindOf(detector).whitener(detector, { ...step.simulated, rolls, references });
  } catch (error) {
    if (hasCode(error, "invalid-frames")) return null;
    throw error;
  }
}

/** Whitens each roll's y and x, removes KLIP's components, and adds the rolls' terms by their hours. */
function scoreAdaptive(
  step: AdaptiveStep,
  frames: Matrix,
  companions: Companions,
  memo: Memo,
  sink: TermSink,
): void {
  const { detector, lessBase, shares, psfs } = step;
  const references = once(() => pickRows(frames, step.referenceFrames));
  const find = (): Whitener | null => whitenerOf(step, frames, references);
  const readsTarget = "uncertainty" in detector && detector.uncertainty !== "pooled";
  const keep: Memo = (key, compute) =>
    readsTarget ? compute() : memo(`${detector.name} ${key}`, compute);
  const whitener = keep("whitener", find);
  const count = companions[1] - companions[0];
  if (!whitener) {
    for (const index of step.cutoffs.keys()) {
      for (let term = 0; term <= psfs.length; term++) sink(index, term, zeros(1, count));
    }
    return;
  }
  const whiten = (images: Matrix): Matrix => whitener.whiten(images);
  const means = whiten(multiply(lessBase, frames));
  const templates = psfs.map((rolls) => rolls.map((all) => whiten(rowRange(all, ...companions))));
  const klip = ("klipComponents" in detector && detector.klipComponents) || 0;
  const whiteReferences = once(() => whiten(references()));
  step.cutoffs.forEach((cutoff, index) => {
    const kept = (all: Matrix): Matrix => columnRange(all, cutoff, all.cols);
    const components = klip && keep(cutoff, () => componentsOf(kept(whiteReferences()), klip));
    const terms = [0, ...psfs].map(() => new Float64Array(count));
    shares.forEach((share, roll) => {
      // Removing the components from one side of a product removes them from both.
      const expected = kept(templates[0][roll]);
      const weights = components ? without(components, expected) : expected;
      for (let c = 0; c < count; c++) {
        const others = [
          row(kept(means), roll),
          ...templates.map((each) => row(kept(each[roll]), c)),
        ];
        for (const [term, other] of others.entries())
          terms[term][c] += share * dot(row(weights, c), other);
      }
    });
    for (const [term, values] of terms.entries()) sink(index, term, matrixOf(1, count, values));
  });
}

/** Sends a, b and any b′ of one dataset, for some of the companions. */
export function scoreVisit(
  step: VisitStep,
  dataset: VisitDataset,
  companions: Companions,
  sink: TermSink,
): void {
  const { sensed, memo = new Map() } = dataset;
  const frames =
    step.sensor && sensed
      ? lessTelemetry(step.sensor, sensed, dataset.frames)
      : toDouble(dataset.frames);
  const { scoring } = step;
  if ("overFrames" in scoring) scoreFixed(scoring, step.cutoffs, frames, companions, sink);
  else scoreAdaptive(scoring, frames, companions, memoIn(memo), sink);
}
