// One combination's way from no sweep to its rows. It takes another turn when all its sweeps have
// ended, so what it runs next depends neither on their order nor on any fault.
import {
  type Cell,
  FluxfloorError,
  quoted,
  type StudyRow,
  type Warning,
} from "@fluxfloor/contracts";
import {
  type Combination,
  combinationAt,
  describeCombination,
  searchOf,
  solvedAt,
} from "./combinations.ts";
import { CURVE, curveCombination, planCurve } from "./contrast-curve.ts";
import { limitingSource } from "./exact-limit.ts";
import { type Forecast, forecastsItself, hasForecast, withForecasts } from "./forecast.ts";
import { guidedStep } from "./guided.ts";
import type { StudyPlan } from "./plan.ts";
import { isOutsideDarkHole, type PlannedSweep, planTrial, tryPlan } from "./plan-trial.ts";
import {
  blankRows,
  type EndedSweep,
  elapsedOf,
  type Failure,
  measuredRows,
  modeLabels,
  ofSweep,
} from "./rows.ts";
import { nextStep, type Sample, type SolveRange, shareTrials, type Trial } from "./solve.ts";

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

function sampleOf(sweep: EndedSweep, row: number): Sample & { sweep: EndedSweep } {
  const { fluxRatio, low, high, reason } = quoted(sweep.best[row]);
  const limit = fluxRatio ?? (reason === "no-noise" || reason === "below-grid" ? 0 : Infinity);
  return { ...(sweep.trial as Trial), limit, low, high, sweep };
}

interface Outcome {
  /** Undefined where a search goes on. */
  rows: (StudyRow | undefined)[];
  trials: (Trial | null)[];
}

function measure(at: Combination, [sweep]: EndedSweep[]): Outcome {
  return sweep ? { rows: measuredRows(at, sweep), trials: [] } : { rows: [], trials: [null] };
}

/** Which source of the sweep's budget kept this row from the limit that is wanted. */
function limitedBy(
  { sweep, limit }: ReturnType<typeof sampleOf>,
  row: number,
  wanted: number,
): string | undefined {
  const best = sweep.best[row];
  const isOwn = (item: Cell): boolean =>
    (["detector", "separation", "angleDeg", "cutoff"] as const).every(
      (key) => item[key] === best[key],
    );
  const item = sweep.preparation?.budget?.find(isOwn);
  return item && limitingSource(item, limit / wanted);
}

/** Every sweep has every detector and companion, and so serves each search. */
function solve(
  study: StudyPlan,
  at: Combination,
  sweeps: EndedSweep[],
  range: SolveRange,
  forecasts?: (Forecast | null)[],
): Outcome {
  const steps = Array.from(
    { length: sweeps[0]?.best.length ?? forecasts?.length ?? 1 },
    (_, row) => {
      const [samples, forecast] = [sweeps.map((sweep) => sampleOf(sweep, row)), forecasts?.[row]];
      return forecast ? guidedStep(samples, forecast, range) : nextStep(samples, range);
    },
  );
  const rows = steps.map((step, row): StudyRow | undefined => {
    if (Array.isArray(step)) return undefined;
    const { sample, ...finding } = step;
    const isMissed = finding.reason === "never-reached";
    if (!("sweep" in sample)) {
      const blank = blankRows(study, at, String(finding.reason))[row];
      return { ...blank, limitedBy: isMissed ? sample.limitedBy : undefined };
    }
    const isSolved = finding.solution !== null;
    const own = ofSweep(at, sample.sweep, row);
    return {
      ...own,
      ...finding,
      heldOut: !isSolved || !quoted(sample.sweep.best[row]).biased,
      // The sweep lies near the solution, where the limit is the one wanted.
      fiveSigma:
        isSolved && own.fiveSigma ? (own.fiveSigma * range.fluxRatio) / sample.limit : null,
      limitedBy: isMissed ? limitedBy(sample, row, range.fluxRatio) : undefined,
      ...(sample.sweep.elapsedHours !== undefined && elapsedOf(study, at, finding)),
    };
  });
  return { rows, trials: shareTrials(steps.filter((step) => Array.isArray(step)).flat()) };
}

function failureAt(at: Combination, { code, message }: Failure): Failure {
  const which = describeCombination(at);
  return { code, message: `The sweep with ${which} did not complete. ${message}` };
}

/** Its warnings are left out, since the targets' own sweeps give those that bear on an answer. */
function advanceCurve(study: StudyPlan, [sweep]: EndedSweep[]): Turn {
  const at = curveCombination(study);
  let plan = sweep ? undefined : planCurve(study);
  if (plan && study.spec.solve && hasForecast(plan)) {
    plan = withForecasts(plan, study, [...Array(study.combinations).keys()]);
  }
  return {
    rows: sweep && !sweep.failure ? measuredRows({ values: at.values }, sweep) : [],
    warnings: [],
    next: plan ? [{ trial: null, plan }] : [],
    failure: sweep?.failure ? failureAt(at, sweep.failure) : null,
  };
}

/**
 * `ended` are all the sweeps of the combination so far, in the order in which they were planned.
 * `curve` is the sweep of the study's contrast curve.
 */
export function advanceCombination(
  study: StudyPlan,
  index: number,
  ended: EndedSweep[],
  curve?: EndedSweep,
): Turn {
  if (index === CURVE) return advanceCurve(study, ended);
  const { spec, mostSweeps } = study;
  const at = combinationAt(spec, index);
  const range = searchOf(spec, at);
  const completed = ended.filter((sweep) => !sweep.failure);
  const forecasts = [curve, completed[0]]
    .map((host) => host?.preparation?.forecasts?.[index])
    .find((each) => each?.some(Boolean));
  const outcome = range ? solve(study, at, completed, range, forecasts) : measure(at, completed);

  function turn(all: Outcome["rows"], next: PlannedSweep[], failure: Failure | null): Turn {
    const labels = modeLabels(study, at);
    const rows = all.flatMap((row) => (row ? { ...row, labels } : []));
    // A search that found nothing ended on a rough sweep far from anything that was asked.
    const behind = new Set(rows.filter((row) => row.solution !== null).map((row) => row.sweepId));
    const warnings = completed.flatMap((sweep) => (behind.has(sweep.id) ? sweep.warnings : []));
    if (rows.some((row) => !row.heldOut)) warnings.push(NOT_HELD_OUT);
    return { rows, warnings, next, failure };
  }

  function giveUp(reason: string, failure: Failure | null): Turn {
    const rows = blankRows(study, at, reason).map((blank, row) => outcome.rows[row] ?? blank);
    return turn(rows, [], failure);
  }

  const failAt = (trial: Trial | null, failure: Failure): Turn =>
    giveUp("sweep-failed", failureAt(solvedAt(spec, at, trial?.value), failure));

  if (outcome.trials.length === 0) return turn(outcome.rows, [], null);
  const failed = ended.find((sweep) => sweep.failure);
  if (failed?.failure) return failAt(failed.trial, failed.failure);
  if (ended.length >= mostSweeps) return giveUp("too-many-sweeps", null);
  const next: PlannedSweep[] = [];
  for (const trial of outcome.trials.slice(0, mostSweeps - ended.length)) {
    const planned = tryPlan(() => planTrial(study, at, trial));
    if (!(planned instanceof FluxfloorError)) next.push(planned);
    else if (isOutsideDarkHole(at, planned)) return giveUp("outside-dark-hole", null);
    // Both ends of the range were accepted, but a value between them may not be.
    else return failAt(trial, planned);
  }
  if (ended.length === 0 && !forecasts && forecastsItself(next[0].plan, range)) {
    return turn(
      outcome.rows,
      [{ ...next[0], plan: withForecasts(next[0].plan, study, [index]) }],
      null,
    );
  }
  return turn(outcome.rows, next, null);
}
