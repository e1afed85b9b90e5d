import { once } from "../math/once.ts";
import { largest } from "../math/select.ts";
import { closedFormSample } from "./closed-form.ts";
import type { Counts } from "./counts.ts";
import { type Crossing, combine, type Sample } from "./sample.ts";

/** A limit this many times beyond the flux ratios that were injected is not known. */
const FURTHEST = 5;
const HIGHEST_POWER = 6;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Where a function changes sign between two ends, to 1e-12 of their distance. */
function root(f: (x: number) => number, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * The c at which the limit with the photon noise of a companion c is c itself. That limit is known
 * for none and for two companions. Some power of it is close to linear in c: the third for
 * Gaussian terms at the usual target. So the power is found that puts all three on a line.
 */
function fixedPoint(none: number, [low, high]: number[], [atLow, atHigh]: number[]): Crossing {
  const rises = none < atLow && atLow < atHigh;
  const bend = (k: number): number =>
    ((atHigh / atLow) ** k - 1) / (1 - (none / atLow) ** k) - (high / low - 1);
  const power = rises ? root(bend, 1, HIGHEST_POWER) : 1;
  const slope = ((atHigh / atLow) ** power - 1) / (high - low);
  const excess = (logC: number): number =>
    (Math.exp(logC) / atLow) ** power - 1 - slope * (Math.exp(logC) - low);
  const ends = [low / FURTHEST, low, high, high * FURTHEST].map(Math.log);
  // The crossing nearest to the two, where the line is surest.
  const past = excess(ends[1]) > 0 ? 1 : excess(ends[2]) > 0 ? 2 : 3;
  if (past === 1 && excess(ends[0]) > 0) return "below-grid";
  if (excess(ends[past]) <= 0) return high * FURTHEST >= 1 ? "not-reached" : "above-grid";
  const limit = Math.exp(root(excess, ends[past - 1], ends[past]));
  return limit <= 1 ? limit : "not-reached";
}

function isFound(crossing: Crossing): crossing is number {
  return typeof crossing === "number" && crossing > 0;
}

function limitFromPair(samples: Sample[], pair: number[], counts: Counts): Crossing {
  const [none, atLow, atHigh] = samples.map((sample) => sample.limit(counts));
  if (!isFound(atLow)) return atLow === "not-reached" && isFound(atHigh) ? "above-grid" : atLow;
  if (!isFound(atHigh)) return atLow <= pair[0] ? "below-grid" : atHigh;
  return fixedPoint(isFound(none) ? none : 0, pair, [atLow, atHigh]);
}

/** Where the weakest detection that is needed first rises above the threshold, between neighbours. */
function limitFromLadder(sample: Sample, ladder: number[], counts: Counts): Crossing {
  let before = 0;
  for (const [step, c] of ladder.entries()) {
    const threshold = largest(sample.withoutCompanion(c), counts.falseAlarms + 1);
    const margin = largest(sample.withCompanion(c), counts.detections) - threshold;
    if (margin > 0) {
      if (step === 0) return "below-grid";
      return ladder[step - 1] + ((c - ladder[step - 1]) * before) / (before - margin);
    }
    before = margin;
  }
  return ladder[ladder.length - 1] >= 1 ? "not-reached" : "above-grid";
}

/**
 * Datasets into which the companion was injected at some rising flux ratios: a pair about the limit,
 * or a ladder. `sets` holds the terms without it, then with each. Less its mean light, an injected
 * dataset is one without a companion that has its photon noise, and so has a closed form.
 */
export function injectedSample(sets: Float64Array[][], injectedAt: number[]): Sample {
  const [without] = sets;
  const nodes = [0, ...injectedAt];
  const around = nodes.map((c, node) =>
    once(() => {
      const [a, ...others] = sets[node];
      const light = others[others.length - 1];
      return closedFormSample(without, [a.map((value, d) => value - c * light[d]), ...others]);
    }),
  );
  const scratch = new Float64Array(without[0].length);

  /** Between two injections a share of the datasets takes each, which gives the variance at c. */
  function withCompanion(c: number): Float64Array {
    const upper = Math.min(nodes.findLastIndex((node) => node < c) + 1, injectedAt.length);
    if (c === nodes[upper]) return combine(sets[upper][0], sets[upper][1], -c, scratch);
    const share = (c - nodes[upper - 1]) / (nodes[upper] - nodes[upper - 1]);
    const values = around[upper]().withCompanion(c);
    if (share >= 1) return values;
    const lower = around[upper - 1]().withCompanion(c);
    for (let d = 0; d < values.length; d++) if ((d * GOLDEN) % 1 >= share) values[d] = lower[d];
    return values;
  }

  const sample: Sample = {
    size: scratch.length,
    withoutCompanion: (c) => combine(without[0], without[1], -c, scratch),
    withCompanion,
    limit: (counts) =>
      injectedAt.length === 2
        ? limitFromPair(
            around.map((make) => make()),
            injectedAt,
            counts,
          )
        : limitFromLadder(sample, injectedAt, counts),
  };
  return sample;
}

/** A cell's columns as sets of terms. */
export function setsOf(columns: Float64Array[], width: number): Float64Array[][] {
  const length = columns.length / width;
  return Array.from({ length }, (_, set) => columns.slice(set * width, (set + 1) * width));
}
