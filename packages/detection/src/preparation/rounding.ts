import type { Plan, Warning } from "@fluxfloor/contracts";
import { dot, row } from "@fluxfloor/linalg";
import { measureMoments } from "../detectors/moments.ts";
import { cellAt } from "../planning/cells.ts";
import { makeDatasets } from "../simulation/datasets.ts";
import type { Program, ScatterStep } from "../simulation/program.ts";
import { observablesOf } from "../simulation/score.ts";
import { createWorkspace } from "../simulation/workspace.ts";

/** Single precision leaves an observable with about 1e-7 of the frames' RMS. This is 25 times its square. */
const NEAR_ROUNDING = 2.5e-13;

/** The cutoffs at which most of b rests on observables whose scatter is little but rounding. */
function roundedCutoffs(step: ScatterStep, variance: Float64Array, floor: number): number[] {
  const squares = row(step.signal.products[0], 0);
  const wanted = new Set(step.cutoffs);
  const found: number[] = [];
  let [total, sound, rounded] = [0, 0, 0];
  for (let k = variance.length - 1; k >= 0; k--) {
    total += variance[k];
    if (variance[k] >= floor) sound += squares[k] / variance[k];
    else if (variance[k] > 0) rounded += squares[k] / variance[k];
    const isRounded = step.pooled ? total < floor * (step.observables - k) : rounded > sound;
    if (wanted.has(k) && isRounded) found.unshift(k);
  }
  return found;
}

/**
 * A projection can remove all the noise, such as that of a few modes without photons. What is left
 * is rounding, and a limit found in it says nothing of the instrument.
 */
export function roundingWarnings({ spec }: Plan, program: Program): Warning[] {
  if (program.direct) return [];
  const workspace = createWorkspace();
  const { frames } = makeDatasets(program, { first: 0, datasets: 1 }, workspace);
  let power = 0;
  for (let i = 0; i < frames.rows; i++) power += dot(row(frames, i), row(frames, i));
  const floor = (NEAR_ROUNDING * power) / (frames.rows * frames.cols);
  return program.spaces.flatMap((space) => {
    const observables = observablesOf(space, frames, workspace, "observables");
    const { variance } = measureMoments(
      observables,
      workspace.moments("sample", 1, observables.cols),
    );
    return space.detectors.flatMap((step) => {
      const cutoffs = roundedCutoffs(step, row(variance, 0), floor);
      if (cutoffs.length === 0) return [];
      const { detector } = cellAt(spec, step.firstCell).cell;
      const message = `From cutoff ${cutoffs[0]}, "${detector}" rests on observables in which the noise is removed down to rounding. Those limits are not physical: add photons, or noise in more modes.`;
      return [{ code: "rounding-limited", message }];
    });
  });
}
