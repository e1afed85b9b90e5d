import type { SeriesOptions, TimeUnit } from "@fluxfloor/contracts";
import { type Column, quote } from "../table/table.ts";
import { invalidSeries } from "./invalid-series.ts";

export interface Columns {
  /** By rising Noll index. */
  modes: (Column & { noll: number })[];
  /** Those of a sensor's corrections to some of the modes. */
  corrections: Columns["modes"];
  time?: Column;
  star?: Column;
  roll?: Column;
}

const MODE = /^(?:z|zernike|noll)[ _.-]?(\d{1,6})(?!\d)[ _]?(.*)$/;
const BRACKETED = /^[([]([^()[\]]*)[)\]]$/;

/** Units that a heading may state. Those that are no value of the option always conflict. */
const UNITS: [RegExp, string][] = [
  [/^(nm|nanomet(er|re)s?)$/, "nm"],
  [/^([uμ]m|microns?|micromet(er|re)s?)$/, "um"],
  [/^(m|met(er|re)s?)$/, "m"],
  [/^([pmc]m|(pico|milli)met(er|re)s?|å|angstroms?|m?rad(ians?)?|m?waves?|λ|lambda)$/, "other"],
];

/** NumPy's savetxt puts a `#` before the header, and pasted text brings invisible characters. */
function normalise(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/^#|\p{Cf}/gu, "")
    .replace(/\s+/g, " ")
    .trim();
}

function unitIn(text: string): string | undefined {
  const words = text.split(/[^\p{L}]+/u);
  return UNITS.find(([spelling]) => words.some((word) => spelling.test(word)))?.[1];
}

interface ModeHeading {
  noll: number;
  unit?: string;
  /** False where words follow that may make it something else, as in `Z4 correction`. */
  certain: boolean;
}

function parseMode(heading: string): ModeHeading | undefined {
  const match = MODE.exec(normalise(heading));
  if (!match) return undefined;
  const [, noll, rest] = match;
  const unit = unitIn(rest);
  const certain = rest === "" || BRACKETED.test(rest) || (!!unit && /^\p{L}+$/u.test(rest));
  return { noll: Number(noll), unit, certain };
}

export function isModeHeading(heading: string): boolean {
  return parseMode(heading)?.certain ?? false;
}

function findModes(columns: Column[], unit: string, fileName: string): Columns["modes"] {
  const parsed = columns.flatMap((column) => {
    const mode = parseMode(column.heading);
    return mode ? [{ ...column, ...mode }] : [];
  });
  const modes = new Map<number, Columns["modes"][number]>();
  for (const mode of parsed.filter(({ certain }) => certain)) {
    const refuse = (message: string): Error =>
      invalidSeries(fileName, `column ${quote(mode.heading)} ${message}`);
    const twin = modes.get(mode.noll);
    if (twin) throw refuse(`is the same mode as ${quote(twin.heading)}. Keep one.`);
    if (mode.noll === 0) throw refuse("is no Noll mode. Number the modes from Z1, piston.");
    if (mode.unit === "other") throw refuse("is not in nm, um or m. Convert it to one of those.");
    if (mode.unit && mode.unit !== unit) {
      throw refuse(`is in ${mode.unit}, but unit is ${unit}. Make the two agree.`);
    }
    modes.set(mode.noll, mode);
  }
  const unsure = parsed.find(({ noll }) => !modes.has(noll));
  if (unsure) {
    throw invalidSeries(
      fileName,
      `column ${quote(unsure.heading)} may or may not be a mode. Name it Z${unsure.noll} if it ` +
        "is one, and start its name with another word if it is not.",
    );
  }
  return [...modes.values()].sort((a, b) => a.noll - b.noll);
}

/** Each role's patterns, the surest first, for a heading's words without what is in brackets. */
const ROLES = {
  time: [/^(time|t|mjd|jd)$/, /^(elapsed )?time(s|stamp)?( \p{L}+)?$/u, /^t (s|sec|min|h|hr|d)$/],
  star: [/^star ?(id|name|number|no|index)?$/, /^(target|object|source) ?(id|name)?$/, /\bstar\b/],
  roll: [/^roll ?(angle)? ?(deg|degrees|rad)?$/, /\broll\b/],
};

function findRole(
  columns: Column[],
  role: keyof typeof ROLES,
  fileName: string,
): Column | undefined {
  const wordsOf = ({ heading }: Column): string =>
    normalise(heading)
      .split(/[([]/, 1)[0]
      .replace(/[^\p{L}\d]+/gu, " ")
      .trim();
  for (const pattern of ROLES[role]) {
    const [first, second] = columns.filter((column) => pattern.test(wordsOf(column)));
    if (second) {
      const both = `${quote(first.heading)} and ${quote(second.heading)}`;
      throw invalidSeries(fileName, `columns ${both} could each be the ${role}. Rename one.`);
    }
    if (first) return first;
  }
  return undefined;
}

const CORRECTION = /\bcorrections?\b/;
const NAMED_MODE = /\b(?:z|zernike|noll)[ .-]?(\d{1,6})\b/;

/** Such as `LOWFS-derived correction, Z4`. A mechanism's offset "to compensate Z4" is none. */
function findCorrections(columns: Column[], modes: Columns["modes"]): Columns["modes"] {
  return columns.flatMap((column) => {
    const words = normalise(column.heading).replaceAll("_", " ");
    const noll = Number(NAMED_MODE.exec(words)?.[1]);
    const isOne = CORRECTION.test(words) && !/\b(mechanism|offset)\b/.test(words);
    return isOne && modes.some((mode) => mode.noll === noll) ? { ...column, noll } : [];
  });
}

/** Each mode may have one correction, in the unit of the modes. */
function checkCorrections(corrections: Columns["modes"], unit: string, fileName: string): void {
  if (corrections.length === 0) {
    const cure = 'Name each such column as in "Correction, Z4", or leave the option out.';
    throw invalidSeries(
      fileName,
      `corrections is add, but no column is a mode's correction. ${cure}`,
    );
  }
  for (const { noll, heading, index } of corrections) {
    const twin = corrections.find((other) => other.noll === noll && other.index < index);
    if (twin)
      throw invalidSeries(
        fileName,
        `columns ${quote(twin.heading)} and ${quote(heading)} both correct Z${noll}. Keep one.`,
      );
    if ((unitIn(normalise(heading)) ?? unit) !== unit) {
      throw invalidSeries(
        fileName,
        `column ${quote(heading)} is not in ${unit}, as the modes are. Convert it.`,
      );
    }
  }
}

const TIME_UNITS: [RegExp, TimeUnit][] = [
  [/^(s|secs?|seconds?)$/, "s"],
  [/^(mins?|minutes?)$/, "min"],
  [/^(h|hrs?|hours?)$/, "h"],
  [/^(d|days?|m?jd)$/, "d"],
];

/** The degrees in one unit of a roll column. */
export function degreesIn({ heading }: Column): number {
  return /(^|[^\p{L}])rad(ians?)?\b/u.test(normalise(heading)) ? 180 / Math.PI : 1;
}

export function timeUnitIn({ heading }: Column): TimeUnit | undefined {
  const words = normalise(heading).split(/[^\p{L}]+/u);
  return TIME_UNITS.find(([spelling]) => words.some((word) => spelling.test(word)))?.[1];
}

export function findColumns(header: string[], options: SeriesOptions, fileName: string): Columns {
  const columns = header.map((heading, index) => ({ index, heading }));
  const others = columns.filter(({ heading }) => !parseMode(heading));
  const modes = findModes(columns, options.unit, fileName);
  const corrections = findCorrections(
    columns.filter(({ index }) => modes.every((mode) => mode.index !== index)),
    modes,
  );
  if (options.corrections === "add") checkCorrections(corrections, options.unit, fileName);
  return {
    modes,
    corrections,
    time: findRole(others, "time", fileName),
    star: findRole(others, "star", fileName),
    roll: findRole(others, "roll", fileName),
  };
}
