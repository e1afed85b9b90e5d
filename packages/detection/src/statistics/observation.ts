import type { Experiment, Observation, Terms } from "@fluxfloor/contracts";
import { median } from "../math/select.ts";
import { cellsOf } from "./cells.ts";

export interface ObservationScorer {
  /** Takes one cell's companion-free terms. Every cell is added once. */
  add(cellIndex: number, columns: Float64Array[]): void;
  finish(): Observation;
}

/** A search for the highest score among some cells. */
interface Search {
  best: number;
  /** 1 for each null dataset that scores as high as `best` in any of the cells. */
  reached: Uint8Array | null;
  count: number;
}

function score(a: number, b: number): number {
  return b > 0 ? a / Math.sqrt(b) : 0;
}

function medianEstimate(a: Float64Array, b: Float64Array): number {
  const estimates = new Float64Array(a.length);
  let count = 0;
  for (let i = 0; i < a.length; i++) if (b[i] > 0) estimates[count++] = a[i] / b[i];
  return count > 0 ? median(estimates.subarray(0, count)) : 0;
}

/** Ranks a user's dataset among a sweep's companion-free ones, a cell at a time. */
export function observationScorer({ plan }: Experiment, observed: Terms): ObservationScorer {
  const items: Observation["items"] = cellsOf(plan.spec).map((cell, i) => {
    const [a, b] = observed.values.subarray(i * observed.width);
    return { ...cell, score: score(a, b), pValue: 1, fluxRatio: b > 0 ? a / b : null };
  });
  const whole: Search = { best: 0, reached: null, count: 0 };
  const byCutoff = new Map<string, Search>();
  const searchesOf = items.map(({ detector, cutoff, score }, i) => {
    const key = `${cutoff} ${detector}`;
    const search = byCutoff.get(key) ?? { best: i, reached: null, count: 0 };
    byCutoff.set(key, search);
    for (const each of [search, whole]) if (score > items[each.best].score) each.best = i;
    return [search, whole];
  });
  let datasets = 0;
  const pValue = (count: number): number => Math.min(1, (1 + count) / (datasets + 1));
  // Direct sampling draws each cell apart, so their counts are added: an upper bound.
  const drawnApart = plan.spec.sampling === "direct";

  return {
    add(cellIndex: number, [a, b]: Float64Array[]): void {
      datasets = a.length;
      const item = items[cellIndex];
      let count = 0;
      for (let i = 0; i < datasets; i++) if (score(a[i], b[i]) >= item.score) count++;
      item.pValue = pValue(count);
      if (item.fluxRatio !== null) item.fluxRatio -= medianEstimate(a, b);
      for (const search of searchesOf[cellIndex]) {
        const highest = items[search.best].score;
        if (!drawnApart) search.reached ??= new Uint8Array(datasets);
        for (let i = 0; i < datasets; i++) {
          if (score(a[i], b[i]) < highest || search.reached?.[i]) continue;
          if (search.reached) search.reached[i] = 1;
          search.count++;
        }
      }
    },
    finish(): Observation {
      const searches = [...byCutoff.values()].map(({ best, count }) => {
        const { fluxRatio: _, ...found } = items[best];
        return { ...found, pValue: pValue(count) };
      });
      return { items, searches, searchPValue: pValue(whole.count), datasets };
    },
  };
}
