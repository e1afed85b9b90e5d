import { parseNumber } from "../table/cells.ts";
import { quote } from "../table/table.ts";
import { invalidSeries } from "./invalid-series.ts";

/** One spelling for each star: `1`, `1.0` and `1,0` are the same, as are `47 UMa` and `47 uma`. */
export function starKey(cell: string): string {
  const name = cell.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();
  // Catalogue numbers can have more digits than a double, so whole numbers stay text.
  const whole = /^0*(\d+)([.,]0*)?$/.exec(name);
  if (whole) return whole[1];
  return Number.isFinite(parseNumber(name)) ? String(parseNumber(name)) : name;
}

/** The star that is asked for, else the only star, else the only one that rolls. */
export function chooseTarget(
  stars: string[],
  rolls: number[],
  wanted: string | undefined,
  fileName: string,
): string {
  const firstRolls = new Map<string, number>();
  const rolling = new Set<string>();
  for (const [row, star] of stars.entries()) {
    if (!firstRolls.has(star)) firstRolls.set(star, rolls[row]);
    if (firstRolls.get(star) !== rolls[row]) rolling.add(star);
  }
  const names = [...firstRolls.keys()];
  const list = names.slice(0, 10).map(quote).join(", ") + (names.length > 10 ? ", …" : "");
  const cure = `Set targetStar (--target-star) to one of ${list}.`;
  if (wanted !== undefined) {
    if (firstRolls.has(starKey(wanted))) return starKey(wanted);
    throw invalidSeries(fileName, `no row has the star ${quote(wanted)}. ${cure}`);
  }
  const candidates = names.length === 1 ? names : [...rolling];
  if (candidates.length === 1) return candidates[0];
  const reason = `of its ${names.length} stars ${rolling.size || "none"} roll`;
  throw invalidSeries(fileName, `${reason}, so the target is unknown. ${cure}`);
}
