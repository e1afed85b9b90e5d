import type { Terms } from "@fluxfloor/contracts";
import { type Matrix, multiply, rowRange } from "@fluxfloor/linalg";
import { klipTerms } from "../detectors/klip.ts";
import { type Moments, measureMoments } from "../detectors/moments.ts";
import { coordinateCount, project } from "../detectors/projection.ts";
import { scatterTerms, type TermSink } from "../detectors/terms.ts";
import type { Frames } from "../model/frames.ts";
import { pooledMoments } from "./pooled-moments.ts";
import type { FilterStep, Program, ScatterStep, Space } from "./program.ts";
import { termColumn } from "./term-table.ts";
import type { Workspace } from "./workspace.ts";

/** The frames of some datasets, each dataset's in turn. */
export interface Block {
  frames: Frames;
  references: Frames;
}

/** Which companions are looked for, and where their a and b go among a cell's terms. */
export interface Destination {
  terms: Terms;
  companions: [start: number, end: number];
  firstTerm: number;
}

function sinkFor(to: Destination, firstCell: number, cutoffs: number, firstDataset = 0): TermSink {
  const { datasets, width, values } = to.terms;
  return (cutoffIndex, term, { rows, cols, data }) => {
    for (let c = 0; c < cols; c++) {
      const cell = firstCell + (to.companions[0] + c) * cutoffs + cutoffIndex;
      const start = (cell * width + to.firstTerm + term) * datasets + firstDataset;
      for (let d = 0; d < rows; d++) values[start + d] = data[d * cols + c];
    }
  };
}

export function observablesOf(
  { projector }: Space,
  frames: Frames,
  workspace: Workspace,
  name: string,
): Frames {
  if (!projector) return frames;
  const out = workspace.single(name, frames.rows, coordinateCount(projector));
  return project(
    projector,
    frames,
    out,
    workspace.single("head", frames.rows, projector.head.rows),
  );
}

function scoreKlip(step: ScatterStep, { frames, references }: Block, to: Destination): void {
  if (!step.klip) return;
  const { datasets } = to.terms;
  const expected = rowRange(step.signal.expected, ...to.companions);
  const injected = step.klip.injected && rowRange(step.klip.injected, ...to.companions);
  for (let d = 0; d < datasets; d++) {
    const own = (all: Frames): Frames =>
      rowRange(all, (d * all.rows) / datasets, ((d + 1) * all.rows) / datasets);
    const input = { frames: own(frames), references: own(references), expected, injected };
    klipTerms(
      step,
      step.klip.components,
      input,
      sinkFor(to, step.firstCell, step.cutoffs.length, d),
    );
  }
}

function scoreScatter(step: ScatterStep, moments: Moments, work: Moments, to: Destination): void {
  const wanted = (all: Matrix): Matrix => rowRange(all, ...to.companions);
  const signal = {
    expected: wanted(step.signal.expected),
    products: step.signal.products.map(wanted),
  };
  scatterTerms(step, signal, moments, work, sinkFor(to, step.firstCell, step.cutoffs.length));
}

function scoreSpace(
  space: Space,
  block: Block,
  pixelMoments: () => Moments,
  workspace: Workspace,
  to: Destination,
): void {
  const { projector, detectors } = space;
  const { datasets } = to.terms;
  const width = projector ? coordinateCount(projector) : block.frames.cols;
  const work = workspace.moments("weights", datasets, width);
  if (projector && detectors.every(({ pooled, klip }) => pooled && !klip)) {
    const moments = pooledMoments(projector, block.frames, pixelMoments(), workspace);
    if (moments) {
      for (const step of detectors) scoreScatter(step, moments, work, to);
      return;
    }
  }
  const frames = observablesOf(space, block.frames, workspace, "observables");
  const moments = projector
    ? measureMoments(frames, workspace.moments("observables", datasets, width))
    : pixelMoments();
  const references = detectors.some(({ klip }) => klip)
    ? observablesOf(space, block.references, workspace, "reference observables")
    : block.references;
  for (const step of detectors) {
    if (step.klip) scoreKlip(step, { frames, references }, to);
    else scoreScatter(step, moments, work, to);
  }
}

/** Writes a covariance detector's b and b′. */
export function writeConstants({ firstCell, constants }: FilterStep, to: Destination): void {
  for (let c = to.companions[0]; c < to.companions[1]; c++) {
    constants.forEach((values, i) => {
      termColumn(to.terms, firstCell + c, to.firstTerm + 1 + i).fill(values[c]);
    });
  }
}

/** Runs every detector of a program on a block of datasets. */
export function scoreBlock(
  program: Program,
  block: Block,
  workspace: Workspace,
  to: Destination,
): void {
  let measuredPixels: Moments | undefined;
  const pixelMoments = (): Moments => {
    const [datasets, cols] = [to.terms.datasets, block.frames.cols];
    measuredPixels ??= measureMoments(block.frames, workspace.moments("pixels", datasets, cols));
    return measuredPixels;
  };
  for (const space of program.spaces) scoreSpace(space, block, pixelMoments, workspace, to);
  for (const filter of program.filters) {
    const weights = rowRange(filter.weights, ...to.companions);
    const a = multiply(pixelMoments().mean, weights, { transposeB: true });
    sinkFor(to, filter.firstCell, 1)(0, 0, a);
    writeConstants(filter, to);
  }
}

/** The terms of datasets as they are, for every companion. */
export function everyCompanion(program: Program, terms: Terms): Destination {
  return { terms, companions: [0, program.psfs.rows], firstTerm: 0 };
}
