// What the headings of a list of targets mean.
import { folded, spelledPath } from "@fluxfloor/contracts";
import { type Column, quote, type Table } from "../table/table.ts";

/** A column of numbers, and how each becomes the value of a target's field. */
export interface Quantity extends Column {
  field: string;
  convert(value: number): number;
}

export interface TargetColumns {
  name?: Column;
  quantities: Quantity[];
  /** Those that are headed by the path of a sweep's field. */
  paths: (Column & { path: string })[];
  ignored: Column[];
}

type Units = Record<string, Pick<Quantity, "field" | "convert">>;

const times = (field: string, factor = 1): Units[string] => ({
  field,
  convert: (value) => Number((value * factor).toPrecision(14)),
});
const MAGNITUDES = { field: "fluxRatio", convert: (value: number) => 10 ** (-0.4 * value) };

export interface Meaning {
  what: string;
  /** The start of a folded heading. What follows it is the unit. */
  start: RegExp;
  units: Units;
  example: string;
}

export const MEANINGS: Meaning[] = [
  {
    what: "the star's magnitude",
    start:
      /^((star|stellar|host|sy|st)?(vmagnitude|vmag|magv|vband|v)|(star|stellar|host)?magnitude|starmag)/,
    units: { "": times("starMagnitude"), mag: times("starMagnitude") },
    example: '"V"',
  },
  {
    what: "the separation",
    start: /^(planet|pl)?(angular|ang|projected|proj)?(separation|sep|rho|ρ)/,
    units: {
      mas: times("separationMas"),
      milliarcsec: times("separationMas"),
      arcsec: times("separationMas", 1000),
      as: times("separationMas", 1000),
      lambdad: times("separation"),
      lambdaoverd: times("separation"),
    },
    example: '"separation (mas)" or "separation (arcsec)"',
  },
  {
    what: "the flux ratio",
    start: /^(planet)?(fluxratio|contrast|fpfstar|fpfs|fpf)/,
    units: {
      "": times("fluxRatio"),
      ppm: times("fluxRatio", 1e-6),
      ppb: times("fluxRatio", 1e-9),
      mag: MAGNITUDES,
      deltamag: MAGNITUDES,
    },
    example: '"flux ratio" or "dmag"',
  },
  {
    what: "the flux ratio",
    start: /^((delta|d)v?(magnitude|mag)|deltam|deltav)/,
    units: { "": MAGNITUDES, mag: MAGNITUDES },
    example: '"flux ratio" or "dmag"',
  },
];

/** The likeliest first: a planet's own name tells it from its star's other planets. */
const NAMES = [
  /^(planet|pl)(name)?$/,
  /^name$/,
  /^(target|object)(name)?$/,
  /^(star|host)(name)?$/,
  /^id$/,
];

function keyOf(heading: string): string {
  const spelled = heading
    .replace(/″|''|"/g, "arcsec")
    .replace(/[Δδ∆]/g, "delta")
    .replace(/[λΛ]/g, "lambda");
  return folded(spelled).replace(/arcsec(ond)?s?/, "arcsec");
}

/** `unit` is undefined where the heading starts as a quantity's does, and ends otherwise. */
function meaningOf(
  heading: string,
): (Meaning & { rest: string; unit?: Units[string] }) | undefined {
  const key = keyOf(heading);
  const meaning = MEANINGS.find(({ start }) => start.test(key));
  if (!meaning) return undefined;
  const rest = key.replace(meaning.start, "").replace(/^in/, "");
  return {
    ...meaning,
    rest,
    unit: Object.hasOwn(meaning.units, rest) ? meaning.units[rest] : undefined,
  };
}

/** One such word could as well be a title's. */
export function countTargetHeadings(headings: string[]): number {
  const known = headings.filter((heading) => {
    const meaning = meaningOf(heading);
    return meaning?.unit || meaning?.rest === "" || NAMES.some((name) => name.test(keyOf(heading)));
  });
  return known.length > 1 ? known.length : 0;
}

/** An ECSV file keeps its units apart from its headings. */
export function findColumns({ header, fault }: Table, units: Map<string, string>): TargetColumns {
  const columns = header.map((heading, index) => ({ heading, index }));
  const name = NAMES.map((word) => columns.find(({ heading }) => word.test(keyOf(heading)))).find(
    Boolean,
  );
  const found: TargetColumns = { name, quantities: [], paths: [], ignored: [] };
  const unclear: (Column & Meaning)[] = [];
  for (const column of columns.filter((each) => each !== name)) {
    const unit = keyOf(units.get(column.heading) ?? "").replace(/^h$/, "hours");
    const saysUnit = keyOf(column.heading).endsWith(unit.replace("overd", "d"));
    const heading = saysUnit ? column.heading : `${column.heading} (${units.get(column.heading)})`;
    const path = keyOf(column.heading) === "angledeg" ? "angleDeg" : spelledPath(column.heading);
    const meaning = meaningOf(heading);
    if (path) {
      if (!saysUnit && unit !== "mag")
        throw fault(`${quote(heading)} is not in the unit of ${path}. Convert it.`);
      found.paths.push({ ...column, path });
    } else if (meaning?.unit) found.quantities.push({ ...column, ...meaning.unit });
    else {
      found.ignored.push(column);
      // Many other words start with a v.
      if (meaning && meaning.what !== MEANINGS[0].what)
        unclear.push({ ...meaning, ...column, heading });
    }
  }
  const given = new Set(found.quantities.map(({ field }) => field));
  const lacking = unclear.find(
    ({ units }) => !Object.values(units).some(({ field }) => given.has(field)),
  );
  if (!lacking) return found;
  throw fault(
    `the unit of ${quote(lacking.heading)} is not clear. Head the column ${lacking.example}.`,
  );
}
