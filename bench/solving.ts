// Seeded trials of the solver, on a very small instrument.
import type { Solve, StudyInput, StudyRow, SweepInput } from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { runStudyLocally } from "./local-study.ts";

export const TINY = toyInstrument({ size: 7, modes: 4 });

const SWEEP = { companions: [{ separation: 2 }], framesPerDataset: 6, datasets: 1000 };
const RAW: SweepInput["detectors"] = [{ kind: "raw" }];

function observing(starMagnitude: number, totalRmsNm: number): StudyInput["sweep"] {
  const noise = { kind: "power-law", totalRmsNm };
  const exposure = { starMagnitude, hours: 10 };
  return { ...SWEEP, telescope: "roman-band-1", exposure, noise, detectors: RAW };
}

function hoursFor(fluxRatio: number): Solve {
  return { for: "exposure.hours", fluxRatio, from: 0.01, to: 10_000 };
}

export const QUESTIONS = {
  "Tolerance, held-out of three cutoffs": {
    sweep: {
      ...SWEEP,
      noise: { kind: "power-law" },
      detectors: [{ kind: "projection", response: "linear", cutoffs: [0, 1, 2] }],
    },
    solve: { for: "noise.totalRmsNm", fluxRatio: 1e-8, from: 0.01, to: 1000 },
  },
  "Tolerance with photons": {
    sweep: observing(5, 1),
    solve: { for: "noise.totalRmsNm", fluxRatio: 3e-8, from: 0.01, to: 1000 },
  },
  "Hours, with speckles": { sweep: observing(5, 2), solve: hoursFor(8e-9) },
  "Faintest star": {
    sweep: observing(5, 1),
    solve: { for: "exposure.starMagnitude", fluxRatio: 1e-8, from: 1, to: 15 },
  },
} satisfies Record<string, StudyInput>;

export function solveOnce(study: StudyInput, changes: object = {}): StudyRow & { sweeps: number } {
  const { rows, sweeps } = runStudyLocally(TINY, {
    ...study,
    sweep: { ...study.sweep, ...changes },
  });
  return { ...rows[0], sweeps: sweeps.length };
}

/** How many trials' intervals hold the solution from 50 times the datasets, and each one's sweeps. */
export function solvingTrials(study: StudyInput, trials = 50): { held: number; sweeps: number[] } {
  const truth = Number(solveOnce(study, { seed: 1e6, datasets: 50 * SWEEP.datasets }).solution);
  const found = Array.from({ length: trials }, (_, seed) => solveOnce(study, { seed }));
  const holds = ({ solution, low, high }: StudyRow): boolean =>
    solution !== null && (low ?? 0) <= truth && truth <= (high ?? Infinity);
  return { held: found.filter(holds).length, sweeps: found.map(({ sweeps }) => sweeps) };
}

/** The power of the flux ratio that hours go as, on a star so faint that background dominates. */
export function hoursExponent(datasets: number): number {
  const [shallow, deep] = [1.6e-6, 2e-7].map((fluxRatio) =>
    solveOnce({ sweep: observing(12, 0), solve: hoursFor(fluxRatio) }, { datasets }),
  );
  return Math.log(Number(shallow.solution) / Number(deep.solution)) / Math.log(8);
}
