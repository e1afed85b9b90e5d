// The sweep that a study runs for one combination, at one value of the solved field.
import {
  FluxfloorError,
  type Plan,
  type StudySpec,
  type Sweep,
  type SweepLimits,
} from "@fluxfloor/contracts";
import type { Catalogue } from "../instrument/catalogue.ts";
import { isPsfFault } from "../instrument/positions.ts";
import { fewestDatasets } from "../statistics/counts.ts";
import { planSweep } from "../sweep/plan.ts";
import type { SlowPath } from "../sweep/size-sweep.ts";
import { type Combination, solvedAt, sweepWith } from "./combinations.ts";
import type { Trial } from "./solve.ts";

type Entries<M> = M extends Map<infer K, infer V> ? [K, V][] : never;

/** All that planning a study's sweeps needs, as JSON. */
export interface StudyInputs {
  spec: StudySpec;
  catalogue: { [K in keyof Catalogue]: Entries<Catalogue[K]> };
  limits: SweepLimits;
  slowPath?: SlowPath;
}

export interface PlannedSweep {
  /** Null where the study does not solve. */
  trial: Trial | null;
  plan: Plan;
}

const LOOSEST_PRECISION = 0.15;

export function planWith({ catalogue, limits, slowPath }: StudyInputs, sweep: Sweep): Plan {
  const known = { instruments: new Map(catalogue.instruments), series: new Map(catalogue.series) };
  return planSweep(sweep, known, limits, 0, slowPath);
}

/** The plan, or the error that refuses it. */
export function tryPlan<T>(plan: () => T): T | FluxfloorError {
  try {
    return plan();
  } catch (error) {
    if (error instanceof FluxfloorError) return error;
    throw error;
  }
}

/** The smallest valid sweep from an eighth of the datasets up, if it costs half as much at most. */
function planRough(inputs: StudyInputs, sweep: Sweep, full: Plan): Plan | undefined {
  const { datasets, precision, target, sampling } = full.spec;
  for (const share of [8, 4, 2]) {
    const fewer = precision
      ? { precision: Math.min(precision * Math.sqrt(share), LOOSEST_PRECISION) }
      : { datasets: Math.max(Math.floor(datasets / share), fewestDatasets(target.fpr)) };
    const rough = tryPlan(() => planWith(inputs, { ...sweep, sampling, ...fewer }));
    if (rough instanceof FluxfloorError) continue;
    return Number(rough.cachedSeconds) <= Number(full.cachedSeconds) / 2 ? rough : undefined;
  }
  return undefined;
}

/** A trial that cannot be made rough is run in full. Throws `invalid-sweep`. */
export function planTrial(inputs: StudyInputs, at: Combination, trial: Trial | null): PlannedSweep {
  const sweep = sweepWith(inputs.spec, solvedAt(inputs.spec, at, trial?.value));
  const full = planWith(inputs, sweep);
  const rough = trial?.isRough ? planRough(inputs, sweep, full) : undefined;
  return {
    trial: trial && { value: trial.value, isRough: rough !== undefined },
    plan: rough ?? full,
  };
}

/** Whether a target's own position is why its sweep is refused. */
export function isOutsideDarkHole({ target }: Combination, { errors }: FluxfloorError): boolean {
  const isPlaced = (target?.separation ?? target?.separationMas) !== undefined;
  return isPlaced && errors.some(({ message }) => isPsfFault(message));
}

/** The sweep, moved to the first of the instrument's own positions that it allows. */
export function planInDarkHole(inputs: StudyInputs, sweep: Sweep): Plan {
  const positions = new Map(inputs.catalogue.instruments).get(sweep.instrument)?.summary.positions;
  for (const position of positions ?? []) {
    const plan = tryPlan(() => planWith(inputs, { ...sweep, companions: [position] }));
    if (!(plan instanceof FluxfloorError)) return plan;
    if (!plan.errors.some(({ message }) => isPsfFault(message))) throw plan;
  }
  return planWith(inputs, sweep);
}
