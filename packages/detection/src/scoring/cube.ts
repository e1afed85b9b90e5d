import type { Fit, Terms, Warning } from "@fluxfloor/contracts";
import { copyInto, zerosSingle } from "@fluxfloor/linalg";
import { refuseFrames } from "../frames/user-frames.ts";
import { createWorkspace } from "../math/workspace.ts";
import { blockOf } from "../sources/rolls.ts";
import type { Program } from "../sweep/program.ts";
import { everyCompanion, scoreBlock } from "../sweep/score.ts";
import { checkFinite, emptyTerms } from "../sweep/term-table.ts";
import { type Exposures, exposuresOf, type UserFrames } from "./exposures.ts";
import { checkFit, UNCHECKED } from "./fit/check.ts";

export interface ScoredCube {
  terms: Terms;
  fit: Fit;
  warnings: Warning[];
}

function termsOf(program: Program, { science, references }: Exposures): Terms {
  const { rows, cols } = science.frames;
  const block = blockOf(
    program,
    copyInto(science.frames, zerosSingle(rows, cols)),
    references.frames,
  );
  const terms = emptyTerms(program, 1);
  scoreBlock(program, block, createWorkspace(), everyCompanion(program, terms));
  const blind = (cell: number): boolean => terms.values[cell * terms.width + 1] === 0;
  if (program.detectors.some(({ firstCell }) => blind(firstCell))) {
    throw refuseFrames(
      "the frames do not vary where the companion would be, so their scatter gives no uncertainty. Are they copies of one frame?",
    );
  }
  return checkFinite(terms);
}

/**
 * The terms of a user's frames, which have the nominal starlight in them, and their fit to the
 * sweep. That is left unchecked where the program no longer makes the sweep's own datasets.
 */
export function scoreCube(program: Program, given: UserFrames, isOutdated = false): ScoredCube {
  const exposures = exposuresOf(program, given);
  const terms = termsOf(program, exposures);
  const fit = isOutdated ? UNCHECKED : checkFit(program, exposures);
  return { terms, fit, warnings: exposures.warnings };
}
