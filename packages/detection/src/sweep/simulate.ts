import type { Terms } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { RandomStream, variantOf } from "../math/random/stream.ts";
import { createWorkspace, type Workspace } from "../math/workspace.ts";
import { countCompanion } from "../sources/camera.ts";
import { type Block, datasetRows, makeDatasets } from "../sources/datasets.ts";
import type { Program } from "./program.ts";
import { drawTerms, everyCompanion, scoreBlock } from "./score.ts";
import { checkFinite, emptyTerms } from "./term-table.ts";

/** Gives the terms of `datasets` consecutive datasets: one of `blocksOf`. */
export type Simulator = (first: number, datasets: number) => Terms;

/** With photons, scores the datasets again with each companion at each flux ratio. */
function scoreInjections(
  program: Program,
  block: Block & { first: number },
  workspace: Workspace,
  terms: Terms,
): void {
  const { photons, noise, psfs, psfIndices, framesPerDataset } = program;
  if (!photons) return;
  const frames = workspace.single("injected", block.frames.rows, block.frames.cols);
  for (const [c, psfIndex] of psfIndices.entries()) {
    for (const [step, fluxRatio] of program.injectedFluxRatios.entries()) {
      const companion = { psf: row(psfs, c), fluxRatio };
      const variant = variantOf(psfIndex, fluxRatio);
      for (let d = 0; d < terms.datasets; d++) {
        const stream = new RandomStream(noise.seed, block.first + d, "companion-photons", variant);
        const [star, both] = [block.frames, frames].map((all) =>
          datasetRows(all, d, framesPerDataset),
        );
        countCompanion(photons, companion, stream, star, both);
      }
      const injected = { frames, references: block.references };
      scoreBlock(program, injected, workspace, {
        terms,
        companions: [c, c + 1],
        firstTerm: 2 + 2 * step,
      });
    }
  }
}

/** A simulator keeps its own workspace, so each thread needs one. */
export function createSimulator(program: Program): Simulator {
  const workspace = createWorkspace();
  return (first, datasets) => {
    const terms = emptyTerms(program, datasets);
    if (program.direct) drawTerms(program, first, terms);
    else {
      const block = makeDatasets(program, { first, datasets }, workspace);
      scoreBlock(program, block, workspace, everyCompanion(program, terms));
      scoreInjections(program, { ...block, first }, workspace, terms);
    }
    return checkFinite(terms);
  };
}
