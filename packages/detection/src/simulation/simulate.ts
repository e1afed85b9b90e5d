import type { Terms } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { directSampler } from "../detectors/direct.ts";
import { countCompanion } from "../model/photons.ts";
import { RandomStream, variantOf } from "../random/stream.ts";
import { datasetRows, makeDatasets } from "./datasets.ts";
import type { Program } from "./program.ts";
import { type Block, everyCompanion, scoreBlock, writeConstants } from "./score.ts";
import { checkFinite, emptyTerms, termColumn } from "./term-table.ts";
import { createWorkspace, type Workspace } from "./workspace.ts";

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

function sampleDirectly(program: Program, first: number, terms: Terms): void {
  const draw = directSampler(program.framesPerDataset);
  for (const filter of program.filters) {
    writeConstants(filter, everyCompanion(program, terms));
    const { forms, firstCell } = filter;
    if (!forms) throw new RangeError("the weights were not prepared for direct sampling");
    for (const [c, psfIndex] of program.psfIndices.entries()) {
      const [linear, quadratic] = [row(forms.linear, c), row(forms.quadratic, c)];
      const a = termColumn(terms, firstCell + c, 0);
      for (let d = 0; d < a.length; d++) {
        const stream = new RandomStream(program.noise.seed, first + d, "direct", psfIndex);
        a[d] = draw(linear, quadratic, stream);
      }
    }
  }
}

/** A simulator keeps its own scratch space, so each thread needs one. */
export function createSimulator(program: Program): Simulator {
  const workspace = createWorkspace();
  return (first, datasets) => {
    const terms = emptyTerms(program, datasets);
    if (program.direct) sampleDirectly(program, first, terms);
    else {
      const block = makeDatasets(program, { first, datasets }, workspace);
      scoreBlock(program, block, workspace, everyCompanion(program, terms));
      scoreInjections(program, { ...block, first }, workspace, terms);
    }
    return checkFinite(terms);
  };
}
