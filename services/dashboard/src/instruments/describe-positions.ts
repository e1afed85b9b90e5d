import type { Position } from "@fluxfloor/contracts";
import { formatNumber } from "@fluxfloor/report/numbers";

const MOST_LISTED = 20;
const MOST_GROUPS = 4;

function rising(values: number[]): string[] {
  return [...new Set(values.toSorted((a, b) => a - b).map((value) => formatNumber(value, 6)))];
}

function listed(values: number[]): string {
  const words = rising(values);
  if (words.length <= MOST_LISTED) return words.join(", ");
  return `${words.length} values from ${words[0]} to ${words.at(-1)}`;
}

/** Separations are listed together only where they have the same angles. */
export function describePositions(positions: Position[]): string {
  const separations = [...new Set(positions.map(({ separation }) => separation))];
  const groups = new Map<string, { separations: number[]; angles: number[] }>();
  for (const separation of separations.toSorted((a, b) => a - b)) {
    const angles = positions.flatMap((at) => (at.separation === separation ? [at.angleDeg] : []));
    const key = rising(angles).join();
    groups.set(key, { separations: [...(groups.get(key)?.separations ?? []), separation], angles });
  }
  if (groups.size > MOST_GROUPS) {
    const words = rising(separations);
    return `${positions.length} positions from ${words[0]} to ${words.at(-1)} λ/D`;
  }
  return [...groups.values()]
    .map((group) => `${listed(group.separations)} λ/D, at ${listed(group.angles)}°`)
    .join("; ");
}
