import type { Terms } from "@fluxfloor/contracts";
import { createWorkspace } from "../math/workspace.ts";
import { makeDatasets } from "../sources/datasets.ts";
import { makePool } from "../sources/pool.ts";
import { scoreInjections } from "./inject.ts";
import type { Program } from "./program.ts";
import { drawTerms, everyCompanion, scoreBlock } from "./score.ts";
import { checkFinite, emptyTerms } from "./term-table.ts";
import { simulateVisits } from "./visit/simulate.ts";

/** Gives the terms of `datasets` consecutive datasets: one of `blocksOf`. */
export type Simulator = (first: number, datasets: number) => Terms;

/** The simulators of one thread may share a workspace. */
export function createSimulator(program: Program, workspace = createWorkspace()): Simulator {
  return (first, datasets) => {
    const terms = emptyTerms(program, datasets);
    if (program.inVisit) simulateVisits(program, program.inVisit, first, workspace, terms);
    else if (program.direct) drawTerms(program, first, terms);
    else {
      const block = program.pool
        ? makePool(program, program.pool, first, workspace)
        : makeDatasets(program, { first, datasets }, workspace);
      scoreBlock(program, block, workspace, everyCompanion(program, terms));
      scoreInjections(program, { ...block, first }, workspace, terms);
    }
    return checkFinite(terms);
  };
}
