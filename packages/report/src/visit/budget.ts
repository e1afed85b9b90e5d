// The noise budget in words and as a table.
import { type Best, type BudgetItem, isFixedFilter, MIXED, type Spec } from "@fluxfloor/contracts";
import { describeAssumptions } from "../assumptions.ts";
import { cellKey } from "../cells.ts";
import type { Table } from "../csv.ts";
import { formatFlux } from "../numbers.ts";

export const NO_BUDGET =
  "No detector of this sweep has a noise budget. Only fixed filters do: covariance, and pooled raw or a pooled projection without KLIP, all without telemetry.";

/** The names of the detectors that have a budget and a noise floor. */
export function budgetedDetectors({ visit, detectors }: Spec): string[] {
  return visit ? detectors.filter(isFixedFilter).map(({ name }) => name) : [];
}

/** The budget at each detector's best cutoff, in the order of `best`. Before there are limits, at all. */
export function bestBudgets(items: BudgetItem[], best: Best[]): BudgetItem[] {
  if (best.length === 0) return items;
  const byCell = new Map(items.map((item) => [cellKey(item), item]));
  return best.flatMap((limit) => byCell.get(cellKey(limit)) ?? []);
}

/** The sources that add any noise. */
export function sourcesOf(items: BudgetItem[]): string[] {
  const names = items.flatMap(({ sources }) =>
    Object.keys(sources).filter((name) => sources[name] > 0),
  );
  return [...new Set(names)];
}

/** How to read these budgets, and what their detectors assume. */
export function budgetNote(spec: Spec, items: BudgetItem[], best: Best[]): string {
  const without = spec.detectors.filter((each) => !isFixedFilter(each)).map(({ name }) => name);
  const budgeted = new Set(items.map(({ detector }) => detector));
  return [
    "A source's σ is the scatter that it gives the measured flux ratio, and its percentage is its share of the variance.",
    "The starlight's and the sky's are photon noise. Speckles are listed by the parts of the wavefront error.",
    sourcesOf(items).includes(MIXED) && "Mixed is the speckles that two parts make together.",
    without.length > 0 &&
      `Only fixed filters have a budget, so there is none for ${without.join(", ")}.`,
    describeAssumptions(best.filter(({ detector }) => budgeted.has(detector))),
  ]
    .filter(Boolean)
    .join(" ");
}

export function budgetLabel({ detector, cutoff }: BudgetItem): string {
  return cutoff === null ? detector : `${detector}, cutoff ${cutoff}`;
}

export function shareText(sigma: number, total: number): string {
  const percent = 100 * (sigma / total) ** 2;
  return percent < 0.5 ? "<1%" : `${Math.round(percent)}%`;
}

/** A row for each source, and a column for each of `items`, which are those of one position. */
export function budgetText(
  items: BudgetItem[],
  flux: (value: number) => string = formatFlux,
): Table {
  const cellOf = ({ sources, total }: BudgetItem, name: string): string =>
    sources[name] > 0 ? `${flux(sources[name])} (${shareText(sources[name], total)})` : "0";
  return {
    columns: ["Source", ...items.map(budgetLabel)],
    rows: [
      ...sourcesOf(items).map((name) => [name, ...items.map((item) => cellOf(item, name))]),
      ["total σ", ...items.map(({ total }) => flux(total))],
    ],
  };
}
