// Datasets of one pool share frames, so an interval comes from the scatter of whole pools' limits.
import type { Limit, Target } from "@fluxfloor/contracts";
import { studentAbove } from "../math/student.ts";
import { fewestDatasets } from "./counts.ts";

export const FEWEST_SECTIONS = 10;
const MOST_SECTIONS = 30;

/** The datasets of the smallest section that has a limit of its own. */
export function smallestSection(poolDatasets: number, { fpr }: Target): number {
  return poolDatasets * Math.ceil(fewestDatasets(fpr) / poolDatasets);
}

interface Sizes {
  datasets: number;
  poolDatasets: number;
  target: Target;
}

export function sectionCount({ datasets, poolDatasets, target }: Sizes): number {
  return Math.min(MOST_SECTIONS, Math.floor(datasets / smallestSection(poolDatasets, target)));
}

/** The 95% interval of the limit of all the datasets. `limitOf` gives that of some of them. */
export function sectionInterval(
  sizes: Sizes,
  limit: number,
  limitOf: (start: number, end: number) => number | null,
): Pick<Limit, "low" | "high"> {
  const none = { low: null, high: null };
  const { datasets, poolDatasets } = sizes;
  const sections = sectionCount(sizes);
  if (sections < FEWEST_SECTIONS) return none;
  const edge = (g: number): number =>
    poolDatasets * Math.floor((g * datasets) / (poolDatasets * sections));
  let squares = 0;
  for (let g = 0; g < sections; g++) {
    const own = limitOf(edge(g), edge(g + 1));
    if (own === null) return none;
    // Sections may differ by a pool, so each counts by its size.
    squares += ((edge(g + 1) - edge(g)) / datasets) * Math.log(own / limit) ** 2;
  }
  const factor = Math.exp(studentAbove(0.025, sections - 1) * Math.sqrt(squares / (sections - 1)));
  return { low: limit / factor, high: limit * factor };
}
