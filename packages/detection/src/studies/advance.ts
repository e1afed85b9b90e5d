// One combination's way from no sweep to its rows. It takes another turn when all its sweeps have
// ended, so what it runs next depends neither on their order nor on any fault.
import {
  type Best,
  type Cell,
  FluxfloorError,
  type Plan,
  quoted,
  type StudyRow,
  type Warning,
} from "@fluxfloor/contracts";
import { describeValues, searchOf, type Values, valuesOf } from "./expand.ts";
import { type PlannedSweep, planTrial, type StudyPlan, withTrial } from "./plan.ts";
import { nextStep, type Sample, type SolveRange, shareTrials, type Trial } from "./solve.ts";

export interface Failure {
  code: string;
  message: string;
}

export interface EndedSweep {
  id: string;
  trial: Trial | null;
  /** By detector, then companion. */
  best: Best[];
  warnings: Warning[];
  /** Null where it completed. */
  failure: Failure | null;
}

export interface Turn {
  /** Those that are known so far. */
  rows: StudyRow[];
  /** Of the sweeps behind them. */
  warnings: Warning[];
  /** Empty once the combination is done. */
  next: PlannedSweep[];
  failure: Failure | null;
}

const NOT_HELD_OUT: Warning = {
  code: "not-held-out",
  message:
    "There are too few independent datasets to hold any out, so the best of the cutoffs stands in, and it is partly luck. Use twice as many, or one cutoff.",
};

function placeOf(best: Best): Omit<Cell, "cutoff"> & Pick<Best, "separationMas"> {
  const { detector, separation, angleDeg, separationMas } = best;
  return { detector, separation, angleDeg, separationMas };
}

function sampleOf(
  { id, trial, best }: EndedSweep,
  row: number,
): Sample & { id: string; best: Best } {
  const { fluxRatio, low, high, reason } = quoted(best[row]);
  const limit = fluxRatio ?? (reason === "no-noise" || reason === "below-grid" ? 0 : Infinity);
  return { ...(trial as Trial), limit, low, high, id, best: best[row] };
}

/** The rows of a combination that has no answer. */
function blankRows(values: Values, { spec }: Plan, reason: string, solves: boolean): StudyRow[] {
  const answer = solves ? { solution: null, reachedWhen: null } : { fluxRatio: null };
  const blank = { sweepId: null, ...answer, low: null, high: null, reason, heldOut: true };
  return spec.detectors.flatMap(({ name: detector }) =>
    spec.companions.map(({ separation, angleDeg }) => ({
      ...{ values, detector, separation, angleDeg },
      ...blank,
    })),
  );
}

interface Outcome {
  /** Undefined where a search goes on. */
  rows: (StudyRow | undefined)[];
  trials: (Trial | null)[];
}

function measure(values: Values, [sweep]: EndedSweep[]): Outcome {
  if (!sweep) return { rows: [], trials: [null] };
  const rows = sweep.best.map((best) => {
    const { biased, ...limit } = quoted(best);
    return { values, ...placeOf(best), sweepId: sweep.id, ...limit, heldOut: !biased };
  });
  return { rows, trials: [] };
}

/** Every sweep has every detector and companion, and so serves each search. */
function solve(values: Values, sweeps: EndedSweep[], search: SolveRange): Outcome {
  const steps = Array.from({ length: sweeps[0]?.best.length ?? 1 }, (_, row) =>
    nextStep(
      sweeps.map((sweep) => sampleOf(sweep, row)),
      search,
    ),
  );
  const rows = steps.map((step) => {
    if (Array.isArray(step)) return undefined;
    const { sample, ...finding } = step;
    const heldOut = finding.solution === null || !quoted(sample.best).biased;
    return { values, ...placeOf(sample.best), sweepId: sample.id, ...finding, heldOut };
  });
  return { rows, trials: shareTrials(steps.filter((step) => Array.isArray(step)).flat()) };
}

function failureAt(values: Values, { code, message }: Failure): Failure {
  return { code, message: `The sweep with ${describeValues(values)} did not complete. ${message}` };
}

/** `ended` are all the sweeps of the combination so far, in the order in which they were planned. */
export function advanceCombination(study: StudyPlan, index: number, ended: EndedSweep[]): Turn {
  const { spec, mostSweeps } = study;
  const [values, search] = [valuesOf(spec, index), searchOf(spec)];
  const completed = ended.filter((sweep) => !sweep.failure);
  const outcome = search ? solve(values, completed, search) : measure(values, completed);

  function turn(all: Outcome["rows"], next: PlannedSweep[], failure: Failure | null): Turn {
    const rows = all.filter((row) => row !== undefined);
    // A search that found nothing ended on a rough sweep far from anything that was asked.
    const behind = new Set(rows.filter((row) => row.solution !== null).map((row) => row.sweepId));
    const warnings = completed.flatMap((sweep) => (behind.has(sweep.id) ? sweep.warnings : []));
    if (rows.some((row) => !row.heldOut)) warnings.push(NOT_HELD_OUT);
    return { rows, warnings, next, failure };
  }

  function giveUp(reason: string, failure: Failure | null): Turn {
    const { plan } = planTrial(
      study,
      values,
      search ? { value: search.from, isRough: false } : null,
    );
    const blanks = blankRows(values, plan, reason, search !== undefined);
    const rows = blanks.map((blank, row) => outcome.rows[row] ?? blank);
    return turn(rows, [], failure);
  }

  if (outcome.trials.length === 0) return turn(outcome.rows, [], null);
  const failed = ended.find((sweep) => sweep.failure);
  if (failed?.failure) {
    return giveUp("sweep-failed", failureAt(withTrial(spec, values, failed.trial), failed.failure));
  }
  if (ended.length >= mostSweeps) return giveUp("too-many-sweeps", null);
  const next: PlannedSweep[] = [];
  for (const trial of outcome.trials.slice(0, mostSweeps - ended.length)) {
    try {
      next.push(planTrial(study, values, trial));
    } catch (error) {
      // Both ends of the range were accepted, but a value between them may not be.
      if (!(error instanceof FluxfloorError)) throw error;
      return giveUp("sweep-failed", failureAt(withTrial(spec, values, trial), error));
    }
  }
  return turn(outcome.rows, next, null);
}
