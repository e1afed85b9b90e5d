// How many datasets a sweep has, in batches of what size, and how long they will take.
import {
  type Plan,
  partsIn,
  type Spec,
  type Sweep,
  type SweepLimits,
  type Warning,
} from "@fluxfloor/contracts";
import { usedReferenceFrames } from "../detectors/registry.ts";
import type { Report } from "../instrument/catalogue.ts";
import { poolOf } from "../sources/pool.ts";
import { sourceOf } from "../sources/registry.ts";
import { cellCount } from "../statistics/cells.ts";
import { FEWEST_FALSE_ALARMS, fewestDatasets } from "../statistics/counts.ts";
import { expectedDatasets, firstRound } from "../statistics/precision.ts";
import { FEWEST_SECTIONS, smallestSection } from "../statistics/sections.ts";
import { largestBatch } from "./check-size.ts";
import { type Problem, type Sized, sweepCost } from "./cost.ts";

const BATCH_SIZES = { frames: 1000, recombined: 4000, direct: 100_000 };
/** In core-seconds. A longer batch would hold a worker against other sweeps. */
const LONGEST_BATCH = 20;
export const LONG_SWEEP = 3600;
const MOST_FOR_PRECISION = 1e6;
/** With photons, a sweep that may run to the limit on terms leaves room for a ladder of injections. */
const LADDER_SETS = 12;
/** Frames for more datasets than this take tens of minutes. */
const MANY_DATASETS = 500_000;

/** Where products run without BLAS. */
export interface SlowPath {
  slowdown: number;
  notice: string;
}

function checkSampling(spec: Sized, report: Report): void {
  const { sampling, photons, noise } = spec;
  if (sampling === "frames") return;
  if (spec.visit) {
    report(
      "sampling",
      `${sampling} sampling cannot go with a visit, whose frames are not independent. Remove it: a visit's fixed filters need no frames as it is.`,
    );
    return;
  }
  const isDirect = sampling === "direct";
  const needs = isDirect ? "independent Gaussian wavefront error alone" : "independent frames";
  const obstacles = [
    isDirect && photons && "photons",
    ...partsIn(noise).map((part) => sourceOf(part).dependence(part)),
    !isDirect && usedReferenceFrames(spec) > 0 && "reference frames",
  ];
  for (const obstacle of obstacles.filter(Boolean)) {
    report("sampling", `${sampling} sampling needs ${needs}, so it cannot go with ${obstacle}.`);
  }
}

function checkDatasets({ datasets, target, sampling }: Spec, pool: number, report: Report): void {
  if (sampling === "recombined") {
    const needed = FEWEST_SECTIONS * smallestSection(pool, target);
    if (datasets >= needed) return;
    report(
      "datasets",
      `${datasets} recombined ones are too few for an interval, which needs ${FEWEST_SECTIONS} sections of whole pools. Use at least ${needed}.`,
    );
    return;
  }
  const needed = fewestDatasets(target.fpr);
  if (datasets >= needed) return;
  const cure =
    needed > MANY_DATASETS && sampling !== "direct"
      ? " For so many, `sampling: direct` is hundreds of times faster, with covariance detectors and no photons."
      : "";
  report(
    "datasets",
    `${datasets} give fewer than ${FEWEST_FALSE_ALARMS} false alarms at an FPR of ${target.fpr}. Use at least ${needed}.${cure}`,
  );
}

/** With a precision, the most that may run. Past a few times its runs, a series has no more to give. */
function defaultDatasets(spec: Sized, limits: SweepLimits, distinctRuns: number | null): number {
  const pool = poolOf(spec);
  if (spec.precision === undefined) return 1000 * (pool?.deals ?? 1);
  const allowed = limits.maxTerms / (cellCount(spec) * (spec.photons ? LADDER_SETS : 1));
  const useful = distinctRuns ? Math.max(1000, 4 * distinctRuns) : MOST_FOR_PRECISION;
  return Math.floor(Math.min(MOST_FOR_PRECISION, allowed, useful));
}

/** Fills in `datasets` and `batchSize`, in whole pools where there are any. */
export function sizeSweep(
  problem: Problem & { distinctRuns: number | null; seed: number },
  asked: Pick<Sweep, "datasets" | "batchSize">,
  limits: SweepLimits,
  report: Report,
): Pick<Plan, "spec" | "poolDatasets"> {
  const { spec: sized, distinctRuns, seed } = problem;
  const pool = poolOf(sized);
  const unit = pool ? pool.perDeal * pool.deals : 1;
  const up = (count: number): number => unit * Math.ceil(count / unit);
  const down = (count: number): number => unit * Math.max(1, Math.floor(count / unit));
  const datasets = up(asked.datasets ?? down(defaultDatasets(sized, limits, distinctRuns)));
  const brief = Number((LONGEST_BATCH / sweepCost(problem).perDataset).toPrecision(1));
  const fewest = up(datasets / limits.maxBatches);
  // A precision is tested between batches, so one must not hold far more than that needs.
  const needed = Math.max(BATCH_SIZES.recombined, expectedDatasets({ ...sized, datasets }) / 2);
  const stepwise = sized.precision === undefined ? Infinity : Number(needed.toPrecision(1));
  const most = Math.min(BATCH_SIZES[sized.sampling], largestBatch(sized, limits));
  const usual = down(Math.min(most, Math.max(Math.min(brief, stepwise), fewest)));
  const spec = { ...sized, datasets, batchSize: up(asked.batchSize ?? usual), seed };
  checkSampling(sized, report);
  checkDatasets(spec, unit, report);
  return { spec, poolDatasets: pool ? unit : undefined };
}

export function describeSeconds(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} core-seconds`;
  const [count, unit] =
    seconds < LONG_SWEEP ? [seconds / 60, "minutes"] : [seconds / 3600, "hours"];
  return `${Number(count.toPrecision(2))} core-${unit}`;
}

export function estimateSweep(
  problem: Problem,
  sized: Pick<Plan, "spec" | "poolDatasets">,
  slowPath?: SlowPath,
): Required<Pick<Plan, "estimate" | "cachedSeconds" | "warnings">> {
  const { prepare, artifacts, perDataset } = sweepCost(problem, slowPath?.slowdown);
  const datasets = Math.max(firstRound(sized), expectedDatasets(sized.spec));
  const coreSeconds = Number((prepare + datasets * perDataset).toPrecision(2));
  const opening = `This sweep will take about ${describeSeconds(coreSeconds)}.`;
  const warnings: Warning[] = [];
  if (slowPath) warnings.push({ code: "no-blas", message: `${opening} ${slowPath.notice}` });
  if (coreSeconds > LONG_SWEEP) {
    const message = `${opening} Fewer datasets, frames, companions or cutoffs would shorten it, or more workers.`;
    warnings.push({ code: "long-sweep", message });
  }
  const cachedSeconds = prepare - artifacts + datasets * perDataset;
  return { estimate: { coreSeconds }, cachedSeconds, warnings };
}
