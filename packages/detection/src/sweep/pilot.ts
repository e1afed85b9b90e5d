// A small run finds roughly where each cell's limit lies, so that the companion is injected there.
import {
  FluxfloorError,
  type Plan,
  type Preparation,
  type Spec,
  type Terms,
} from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { describePosition } from "../instrument/positions.ts";
import { upperQuantile } from "../math/normal.ts";
import { photonsOf } from "../sources/companion.ts";
import { closedFormSample } from "../statistics/closed-form.ts";
import { countsFor } from "../statistics/counts.ts";
import { equalRatios } from "../statistics/flux-ratios.ts";
import { injectedSample, setsOf } from "../statistics/injected.ts";
import type { Crossing } from "../statistics/sample.ts";
import { blocksOf } from "./batches.ts";
import { PILOT_DATASETS } from "./cost.ts";
import { withInjections } from "./inject.ts";
import type { Program } from "./program.ts";
import { createSimulator } from "./simulate.ts";
import { emptyTerms, placeTerms, termColumn } from "./term-table.ts";

/** The rarest errors that so few datasets show. A rarer target is scaled to as if Gaussian. */
const RAREST = 0.02;
/** How far pairs reach past the pilot's limits, and the least and most between a pair's two. */
const [MARGIN, NEAREST, FURTHEST] = [1.3, 2.5, 4];
/** With fewer photons in a dataset, the pilot looks at what a companion's own noise does. */
const FEW_PHOTONS = 500;
/** With more, that noise hardly matters, and a pair may lie this far apart. */
const [MANY_PHOTONS, FURTHEST_WITH_MANY] = [1e4, 16];
const COUNTLESS = 3e5;
/** Where the noise moves a limit by more than this factor, a pair is not enough. */
const STRONG_EFFECT = 1.1;
/** The ratio between a ladder's steps, and the fewest and most steps that make one. */
const [LADDER_RATIO, FEWEST_STEPS, MOST_STEPS] = [1.3, 8, 20];
const MOST_ROUNDS = 5;

/** The cells of one detector and companion, which share injections. */
interface Group {
  firstCell: number;
  /** In a dataset, at a flux ratio of 1. */
  photons: number;
  /** Each cell's limit, as far as it is known; null where none is reached. */
  limits: (number | null)[];
  needsLadder: boolean;
}

function simulatePilot(spec: Spec, program: Program): Terms {
  const simulate = createSimulator({ ...program, pool: null });
  const terms = emptyTerms(program, PILOT_DATASETS);
  for (const { first, datasets } of blocksOf({ ...spec, sampling: "frames" }, 0, PILOT_DATASETS)) {
    placeTerms(terms, simulate(first, datasets), first);
  }
  return terms;
}

/** Gives each cell's rough limit: with the companion's own photons, where it was injected. */
function roughLimits(
  spec: Spec,
  program: Program,
): (cell: number, injectedAt?: number[]) => Crossing {
  const terms = simulatePilot(spec, program);
  const [fpr, misses] = [spec.target.fpr, 1 - spec.target.tpr];
  const [someAlarms, someMisses] = [fpr, misses].map((rate) => Math.max(rate, RAREST));
  const counts = countsFor({ fpr: someAlarms, tpr: 1 - someMisses }, PILOT_DATASETS);
  const [wanted, seen] = [
    upperQuantile(fpr) + upperQuantile(misses),
    upperQuantile(someAlarms) + upperQuantile(someMisses),
  ];
  return (cell, injectedAt) => {
    const columns = Array.from({ length: terms.width }, (_, term) => termColumn(terms, cell, term));
    const sample = injectedAt
      ? injectedSample(setsOf(columns, program.setWidth), injectedAt)
      : closedFormSample(columns);
    const limit = sample.limit(counts);
    return typeof limit === "number" && seen > 0 ? (limit * wanted) / seen : limit;
  };
}

function rangeOf({ limits, photons }: Group): [lowest: number, highest: number] {
  const known = limits.filter((limit) => limit !== null);
  // Where nothing varies without the companion, a few of its photons are enough.
  if (known.length === 0) known.push(Math.min(1, 10 / photons));
  return [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
}

/** To two digits, so that the pilot's rounding seldom changes them. */
function stepsBetween(from: number, to: number, ratio: number, most = Infinity): number[] {
  const steps = Math.min(most, 1 + Math.ceil(Math.log(to / from) / Math.log(ratio)));
  return equalRatios(from, to, steps).map((c) => Number(c.toPrecision(2)));
}

/** Two flux ratios about each limit, from as few in all as will do. */
function pairsOf(group: Group): number[][] {
  const [lowest, highest] = rangeOf(group);
  const span = Math.max(NEAREST, (MARGIN ** 2 * highest) / lowest);
  const from = Math.sqrt((lowest * highest) / span);
  const furthest = lowest * group.photons > MANY_PHOTONS ? FURTHEST_WITH_MANY : FURTHEST;
  const all = stepsBetween(from, from * span, furthest);
  // Past the first step at which that noise is lost in the rest, one more at the far end will do.
  const steps = all.filter(
    (_, i) => i === all.length - 1 || !(all[i - 1] * group.photons > COUNTLESS),
  );
  return group.limits.map((limit) => {
    const below = steps.findLastIndex((c) => c <= (limit ?? highest));
    const first = Math.min(Math.max(below, 0), steps.length - 2);
    return steps.slice(first, first + 2);
  });
}

/** Close steps about the limits, and wide ones beyond in case the pilot is far out. */
function ladderOf(group: Group, most: number): number[][] {
  const [lowest, highest] = rangeOf(group);
  const close = stepsBetween(lowest / 1.7, highest * 2, LADDER_RATIO, most - 3);
  const [first, last] = [close[0], close[close.length - 1]];
  const ladder = [first / 2, ...close, last * 2, last * 5].map((c) => Number(c.toPrecision(2)));
  return group.limits.map(() => ladder);
}

/** Injects on a wide ladder, which moves until it holds the limits. Gives the groups not yet held. */
function searchRound(spec: Spec, program: Program, groups: Group[]): Group[] {
  const injectedAt = Array.from({ length: program.cells }, (): number[] => []);
  for (const group of groups) {
    const [lowest, highest] = rangeOf(group);
    const ladder = stepsBetween(lowest / 3, highest * 6, 2, MOST_STEPS);
    injectedAt.fill(ladder, group.firstCell, group.firstCell + group.limits.length);
  }
  const limitOf = roughLimits(spec, withInjections(program, injectedAt));
  return groups.filter((group) => {
    const ladder = injectedAt[group.firstCell];
    const found = group.limits.map((_, i) => limitOf(group.firstCell + i, ladder));
    const beyond = new Map<Crossing, number>([
      ["below-grid", ladder[0] / 4],
      ["above-grid", Math.min(1, 4 * ladder[ladder.length - 1])],
    ]);
    group.limits = found.map((crossing, i) => {
      const limit = typeof crossing === "number" ? crossing : (beyond.get(crossing) ?? null);
      const moved = limit === null ? 1 : limit / (group.limits[i] ?? 0);
      group.needsLadder ||= Math.max(moved, 1 / moved) > STRONG_EFFECT;
      return limit;
    });
    return found.some((crossing) => beyond.has(crossing));
  });
}

function checkCountable({ spec }: Plan, { rollPsfs }: Program): void {
  const negative = spec.companions.find((_, c) =>
    rollPsfs.some((psfs) => row(psfs, c).some((value) => value < 0)),
  );
  if (!negative) return;
  const message = `the PSF of ${spec.instrument} at ${describePosition(negative)} is negative in the dark hole, so its photons cannot be counted. Upload PSFs without negative pixels.`;
  throw new FluxfloorError("invalid-instrument", message);
}

function groupsOf(spec: Spec, program: Program): Group[] {
  const limitOf = roughLimits(spec, program);
  const groups = program.psfIndices.flatMap((_, c) => {
    const photons = photonsOf(program, c);
    return program.detectors.map(({ firstCell: first, cutoffs }): Group => {
      const firstCell = first + c * cutoffs;
      const found = Array.from({ length: cutoffs }, (_, i) => limitOf(firstCell + i));
      // No companion is found that brings less than a photon.
      const least = 2 / photons;
      const limits = found.map((limit) =>
        typeof limit === "number" ? Math.min(1, Math.max(limit, least)) : null,
      );
      const needsLadder = limits.some((limit) => limit !== null && limit <= 10 * least);
      return { firstCell, photons, limits, needsLadder };
    });
  });
  return groups.sort((a, b) => a.firstCell - b.firstCell);
}

/** The flux ratios at which each cell's companion is injected. `program` injects nothing yet. */
export function chooseInjections(
  plan: Plan,
  program: Program,
): Pick<Preparation, "injectedAt" | "warnings"> {
  if (!program.photons) return { warnings: [] };
  checkCountable(plan, program);
  const groups = groupsOf(plan.spec, program);
  let open = groups.filter((group) => rangeOf(group)[0] * group.photons < FEW_PHOTONS);
  for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
    open = searchRound(plan.spec, program, open);
  }
  const most = Math.min(MOST_STEPS, plan.mostInjections ?? MOST_STEPS);
  const hasRoom = most >= FEWEST_STEPS;
  const injectedAt = groups.flatMap((group) =>
    group.needsLadder && hasRoom ? ladderOf(group, most) : pairsOf(group),
  );
  if (hasRoom || !groups.some(({ needsLadder }) => needsLadder))
    return { injectedAt, warnings: [] };
  const message = `Some companions bring so few photons that they should be injected at ${FEWEST_STEPS} flux ratios or more, but the limits on terms leave room for ${most}. Their limits may be off by 20%: ask for fewer datasets, cutoffs or companions.`;
  return { injectedAt, warnings: [{ code: "few-injections", message }] };
}
