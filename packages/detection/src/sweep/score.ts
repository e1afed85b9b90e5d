import type { Terms } from "@fluxfloor/contracts";
import { kindOf } from "../detectors/registry.ts";
import { viewDeals } from "../detectors/shared/block-view.ts";
import type { TermSink } from "../detectors/shared/terms.ts";
import type { Workspace } from "../math/workspace.ts";
import type { Block } from "../sources/datasets.ts";
import type { CompiledDetector, Program } from "./program.ts";

/** Which companions are looked for, and where their a and b go among a cell's terms. */
export interface Destination {
  terms: Terms;
  companions: [start: number, end: number];
  /** For each cutoff; −1 to drop them. By default they go first. */
  firstTerms?: number[];
}

/** The terms of datasets as they are, for every companion. */
export function everyCompanion(program: Program, terms: Terms): Destination {
  return { terms, companions: [0, program.psfIndices.length] };
}

export function sinkFor(
  { firstCell, cutoffs }: CompiledDetector,
  to: Destination,
  offset = 0,
): TermSink {
  const { datasets, width, values } = to.terms;
  return (cutoffIndex, term, { rows, cols, stride, data }, firstDataset = 0) => {
    const firstTerm = to.firstTerms?.[cutoffIndex] ?? 0;
    for (let c = 0; firstTerm >= 0 && c < cols; c++) {
      const cell = firstCell + (to.companions[0] + c) * cutoffs + cutoffIndex;
      const start = (cell * width + firstTerm + term) * datasets + offset + firstDataset;
      for (let d = 0; d < rows; d++) values[start + d] = data[d * stride + c];
    }
  };
}

/** Runs every detector of a program on a block of datasets. */
export function scoreBlock(
  { detectors, projectors }: Program,
  block: Block,
  workspace: Workspace,
  to: Destination,
): void {
  const { companions, terms } = to;
  const datasets = terms.datasets / (block.deals?.length ?? 1);
  const views = viewDeals(block, projectors, { datasets, companions, workspace });
  for (const basis of new Set(detectors.map(({ step }) => step.basis))) {
    const sharing = detectors.filter(({ step }) => step.basis === basis);
    for (const [deal, view] of views().entries()) {
      for (const detector of sharing) {
        kindOf(detector).score(detector.step, view, sinkFor(detector, to, deal * datasets));
      }
    }
  }
}

/** Direct sampling: the terms of the datasets from `first` on, without their frames. */
export function drawTerms(program: Program, first: number, terms: Terms): void {
  const range = { first, datasets: terms.datasets };
  for (const detector of program.detectors) {
    const sink = sinkFor(detector, everyCompanion(program, terms));
    kindOf(detector).drawTerms?.(detector.step, program, range, sink);
  }
}
