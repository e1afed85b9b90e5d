// A user's dataset, ranked among a sweep's companion-free ones (observations.md).
import {
  derivedOf,
  type Experiment,
  inMas,
  type Plan,
  type ScoredCell,
  type Scores,
  SIGNIFICANT_P,
  type Terms,
  type Warning,
} from "@fluxfloor/contracts";
import { describePosition } from "../instrument/positions.ts";
import { largest, median } from "../math/select.ts";
import { cellsOf, setWidth } from "../statistics/cells.ts";
import { rankPValue } from "../statistics/independence.ts";

/** One cell's terms, an array for each. They need last only until the next call. */
export type ColumnsOf = (cell: number) => Float64Array[] | Promise<Float64Array[]>;

/** The highest standard score among some cells, and how often chance reaches it. */
interface Maximum {
  best: ScoredCell;
  /** The null datasets that score as high as `best` in any of the cells. */
  reached: Uint8Array | null;
  count: number;
}

interface Spread {
  mean: number;
  deviation: number;
}

/** The share of a Gaussian beyond one deviation. */
const TAIL = 0.1587;
/** Among all cells, a standard score is seldom this low by chance. */
const NEGATIVE = -6;

function score(a: number, b: number): number {
  return b > 0 ? a / Math.sqrt(b) : 0;
}

function spreadOf(values: Float64Array): Spread {
  const mean = values.reduce((a, b) => a + b, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, deviation: Math.sqrt(squares / values.length) };
}

function standardise(value: number, { mean, deviation }: Spread): number {
  return deviation > 0 ? (value - mean) / deviation : 0;
}

/** The variance that a companion's own photons add to a/b, at a flux ratio of 1. */
function photonVariance(
  { plan, preparation }: Experiment,
  cell: number,
  columns: Float64Array[],
): number {
  const injected = preparation.injectedAt?.[cell] ?? preparation.injectedFluxRatios;
  if (!injected) return 0;
  const width = preparation.injectedAt ? setWidth(plan.spec) : 2;
  const [[a, b], [litA, litB]] = [columns, columns.slice(injected.length * width)];
  const gains = a.map((_, d) => litA[d] / litB[d] - a[d] / b[d]).filter(Number.isFinite);
  return gains.length > 0 ? spreadOf(gains).deviation ** 2 / injected[injected.length - 1] : 0;
}

function estimate(
  a: number,
  b: number,
  [nullA, nullB]: Float64Array[],
  photons: number,
): Pick<ScoredCell, "fluxRatio" | "fluxRatioError"> {
  const nulls = nullA.map((each, d) => each / nullB[d]).filter(Number.isFinite);
  if (!(b > 0)) return { fluxRatio: null, fluxRatioError: null };
  if (nulls.length === 0) return { fluxRatio: a / b, fluxRatioError: null };
  const fluxRatio = a / b - median(nulls);
  const [above, below] = [TAIL, 1 - TAIL].map((share) =>
    largest(nulls, Math.ceil(share * nulls.length)),
  );
  const variance = ((above - below) / 2) ** 2 + photons * Math.max(0, fluxRatio);
  return { fluxRatio, fluxRatioError: Math.sqrt(variance) };
}

/** A bright companion has negative neighbours, but none that outweighs it. */
function signWarnings(items: ScoredCell[], best: ScoredCell): Warning[] {
  const lowest = items.reduce((a, b) => (b.standardScore < a.standardScore ? b : a));
  if (lowest.standardScore > Math.min(NEGATIVE, -best.standardScore)) return [];
  const message = `The strongest signal, at ${describePosition(lowest)}, is negative. A companion is so when its frames are taken for the reference frames, or when the two rolls are swapped.`;
  return [{ code: "negative-companion", message }];
}

/** With too few independent datasets, not even a bright companion gets a small p-value. */
function coarseWarnings(
  plan: Plan,
  least: number,
  best: ScoredCell,
  searchPValue: number,
): Warning[] {
  if (least < SIGNIFICANT_P) return [];
  const cure = plan.distinctRuns
    ? "Its drift series has too few runs that share no row: use a longer series."
    : `Run it with more datasets${plan.spec.sampling === "recombined" ? ", or with sampling: frames" : ""}.`;
  const reached = ` These frames reach that lowest p-value at ${describePosition(best)}, with a standard score of ${best.standardScore.toFixed(1)}.`;
  const message = `This sweep's p-values cannot go below ${least.toPrecision(2)}, however bright a companion is. ${cure}${searchPValue <= least ? reached : ""}`;
  return [{ code: "coarse-p-values", message }];
}

function highest(items: ScoredCell[]): Maximum {
  const best = items.reduce((a, b) => (b.standardScore > a.standardScore ? b : a));
  return { best, reached: null, count: 0 };
}

/**
 * Cells differ in the mean and spread of their null scores, so searches compare standard scores.
 * Each cell's terms are read twice, in order: to find those, and to rank the highest.
 */
export async function rankScores(
  experiment: Experiment,
  observed: Terms,
  columnsOf: ColumnsOf,
): Promise<Scores> {
  const { plan } = experiment;
  const { masPerLambdaD } = derivedOf(plan);
  const [items, spreads]: [ScoredCell[], Spread[]] = [[], []];
  const groups = new Map<string, ScoredCell[]>();
  const groupOf = ({ cutoff, detector }: ScoredCell): string => `${cutoff} ${detector}`;
  let datasets = 0;
  const pValue = (count: number): number => rankPValue(plan, count, datasets);

  for (const [index, cell] of cellsOf(plan.spec).entries()) {
    const columns = await columnsOf(index);
    const [a, b] = observed.values.subarray(index * observed.width);
    const own = score(a, b);
    const nulls = columns[0].map((each, d) => score(each, columns[1][d]));
    datasets = nulls.length;
    spreads.push(spreadOf(nulls));
    const item: ScoredCell = {
      ...cell,
      score: own,
      pValue: pValue(nulls.reduce((count, each) => count + Number(each >= own), 0)),
      ...estimate(a, b, columns, photonVariance(experiment, index, columns)),
      standardScore: standardise(own, spreads[index]),
      ...(masPerLambdaD ? { separationMas: inMas(cell.separation, masPerLambdaD) } : {}),
    };
    items.push(item);
    const group = groups.get(groupOf(item)) ?? [];
    groups.set(groupOf(item), group);
    group.push(item);
  }

  const whole = highest(items);
  const searches = new Map([...groups].map(([key, group]) => [key, highest(group)]));
  // Direct sampling draws each cell apart, so their counts are added: an upper bound.
  const drawnApart = plan.spec.sampling === "direct";
  for (const [index, item] of items.entries()) {
    const [a, b] = await columnsOf(index);
    for (const search of [searches.get(groupOf(item)) as Maximum, whole]) {
      if (!drawnApart) search.reached ??= new Uint8Array(datasets);
      for (let d = 0; d < datasets; d++) {
        const standard = standardise(score(a[d], b[d]), spreads[index]);
        if (standard < search.best.standardScore || search.reached?.[d]) continue;
        if (search.reached) search.reached[d] = 1;
        search.count++;
      }
    }
  }
  const [searchPValue, leastPValue] = [pValue(whole.count), pValue(0)];
  return {
    warnings: [
      ...signWarnings(items, whole.best),
      ...coarseWarnings(plan, leastPValue, whole.best, searchPValue),
    ],
    items,
    searches: [...searches.values()].map(({ best, count }) => ({ ...best, pValue: pValue(count) })),
    searchPValue,
    datasets,
    leastPValue,
  };
}
