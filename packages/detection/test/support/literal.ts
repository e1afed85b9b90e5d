// Injection as the method defines it: a count for every pixel of every frame, at one flux ratio.
import type { Plan, Terms } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { blocksOf, emptyTerms, type Program, placeTerms, termColumn } from "../../src/index.ts";
import { poisson } from "../../src/math/random/poisson.ts";
import { RandomStream } from "../../src/math/random/stream.ts";
import { createWorkspace } from "../../src/math/workspace.ts";
import { makeDatasets } from "../../src/sources/datasets.ts";
import { everyCompanion, scoreBlock } from "../../src/sweep/score.ts";

/** The TPR of a cell of the first companion at this flux ratio, on the sweep's own star frames. */
export function literalTpr(
  { plan: { spec }, program }: { plan: Plan; program: Program },
  cell: number,
  fluxRatio: number,
): number {
  const { peakPerFrame = Number.NaN, excessNoise = 1 } = spec.photons ?? {};
  const quantum = (excessNoise ** 2 * 1e9) / peakPerFrame;
  const stream = new RandomStream(spec.seed, 0, "toy");
  const workspace = createWorkspace();
  const shape = { cells: program.cells, width: program.setWidth };
  const [without, injected] = [0, 1].map(() => emptyTerms(shape, spec.datasets));
  for (const range of blocksOf(spec, 0, spec.datasets)) {
    const block = makeDatasets(program, range, workspace);
    const scoreInto = (all: Terms): void => {
      const terms = emptyTerms(shape, range.datasets);
      scoreBlock(program, block, workspace, everyCompanion(program, terms));
      placeTerms(all, terms, range.first);
    };
    scoreInto(without);
    for (let t = 0; t < block.frames.rows; t++) {
      const frame = row(block.frames, t);
      program.rollPsfs.forEach(({ data: psf }, roll) => {
        for (let p = 0; p < frame.length; p++) {
          frame[p] += (-1) ** roll * quantum * poisson(stream, (fluxRatio * psf[p]) / quantum);
        }
      });
    }
    scoreInto(injected);
  }
  const [nulls, statistics] = [without, injected].map((terms) => {
    const b = termColumn(terms, cell, 1);
    return termColumn(terms, cell, 0).map((a, d) => 2 * a - fluxRatio * b[d]);
  });
  const threshold = nulls.sort()[spec.datasets - 1 - Math.floor(spec.target.fpr * spec.datasets)];
  return statistics.filter((statistic) => statistic > threshold).length / spec.datasets;
}
