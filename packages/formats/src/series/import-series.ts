import {
  parseOrThrow,
  type Series,
  type SeriesOptions,
  seriesOptionsSchema,
} from "@fluxfloor/contracts";
import { createCellReader } from "../table/cells.ts";
import {
  decodeTable,
  findTable,
  forEachRow,
  quote,
  type Table,
  type TableKind,
} from "../table/table.ts";
import { type Columns, degreesIn, findColumns, isModeHeading, timeUnitIn } from "./headings.ts";
import { invalidSeries } from "./invalid-series.ts";
import { chooseTarget, starKey } from "./target-star.ts";

const NANOMETRES_IN = { nm: 1, um: 1e3, m: 1e9 };

const SERIES: TableKind = {
  code: "invalid-series",
  mayBeHeader: /(z|zernike|noll)[\s_.\p{Cf}-]*\d/iu,
  countKnown: (headings) => headings.filter(isModeHeading).length,
  noHeader:
    "no column is a Zernike mode. Give the table a header, with columns named by Noll index: Z4, Z5, …",
};

interface Rows {
  coefficientsNm: number[];
  times: number[];
  stars: string[];
  rolls: number[];
  segments: number[];
}

function readRows(table: Table, columns: Columns, unitNm: number, fileName: string): Rows {
  const rows: Rows = { coefficientsNm: [], times: [], stars: [], rolls: [], segments: [] };
  const reader = createCellReader(table);
  forEachRow(table, (cells, line) => {
    for (const mode of columns.modes) {
      const correction = columns.corrections.find(({ noll }) => noll === mode.noll);
      const own = reader.number(cells, mode, line);
      const nm = (correction ? own + reader.number(cells, correction, line) : own) * unitNm;
      if (!Number.isFinite(nm * nm)) {
        throw invalidSeries(
          fileName,
          `line ${line}, column ${quote(mode.heading)} is too large. Mend it.`,
        );
      }
      rows.coefficientsNm.push(nm);
    }
    const time = columns.time ? reader.number(cells, columns.time, line) : rows.times.length;
    const star = columns.star ? starKey(reader.text(cells, columns.star, line)) : "";
    const roll = columns.roll ? reader.number(cells, columns.roll, line) : 0;
    const continues = star === rows.stars.at(-1) && roll === rows.rolls.at(-1);
    if (continues && time < rows.times[rows.times.length - 1]) {
      const fall = `time falls from ${rows.times.at(-1)} to ${time} on line ${line}`;
      throw invalidSeries(fileName, `${fall}. Sort the rows by time.`);
    }
    rows.segments.push((rows.segments.at(-1) ?? -1) + (continues ? 0 : 1));
    rows.times.push(time);
    rows.stars.push(star);
    rows.rolls.push(roll);
  });
  reader.confirmDecimalMark();
  if (rows.times.length > 0) return rows;
  throw invalidSeries(fileName, `no rows follow the header on line ${table.headerLine}. Add some.`);
}

/** Reads a table of Zernike coefficients, as spreadsheets and scripts save one. */
export function importSeries(
  bytes: Uint8Array,
  options: SeriesOptions,
  { fileName }: { fileName: string },
): Series {
  const { unit, targetStar, corrections } = parseOrThrow(
    seriesOptionsSchema,
    options,
    "invalid-request",
  );
  const table = findTable(decodeTable(bytes, fileName), fileName, SERIES);
  const columns = findColumns(table.header, options, fileName);
  if (targetStar !== undefined && !columns.star) {
    const cure = 'Name that column "Star", or leave targetStar out.';
    throw invalidSeries(fileName, `targetStar is given, but no column names the star. ${cure}`);
  }
  const rows = readRows(
    table,
    { ...columns, corrections: corrections === "add" ? columns.corrections : [] },
    NANOMETRES_IN[unit],
    fileName,
  );
  const target = chooseTarget(rows.stars, rows.rolls, targetStar, fileName);
  const ignored = corrections ? [] : columns.corrections.map(({ heading }) => heading);
  const degrees = columns.roll ? degreesIn(columns.roll) : 1;
  return {
    nollModes: columns.modes.map(({ noll }) => noll),
    coefficientsNm: Float64Array.from(rows.coefficientsNm),
    times: Float64Array.from(rows.times),
    isTarget: Uint8Array.from(rows.stars, (star) => (star === target ? 1 : 0)),
    segments: Int32Array.from(rows.segments),
    rollsDeg: Float64Array.from(rows.rolls, (roll) => roll * degrees),
    timeUnit: columns.time && timeUnitIn(columns.time),
    ignoredCorrections: ignored.length > 0 ? ignored : undefined,
  };
}
