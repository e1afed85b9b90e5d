import type { Position } from "@fluxfloor/contracts";
import { formatNumber } from "@fluxfloor/report/numbers";

const MOST_LISTED = 20;

function listed(values: number[]): string {
  const words = [...new Set(values)].sort((a, b) => a - b).map((value) => formatNumber(value, 6));
  return (
    words.length > MOST_LISTED ? [...words.slice(0, 3), "…", words[words.length - 1]] : words
  ).join(", ");
}

export function describePositions(positions: Position[]): string {
  const separations = listed(positions.map(({ separation }) => separation));
  return `${separations} λ/D, at angles of ${listed(positions.map(({ angleDeg }) => angleDeg))}°`;
}
