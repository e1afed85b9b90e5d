import {
  FluxfloorError,
  MOST_TARGETS,
  type StudyTarget,
  studyTargetSchema,
  type TargetTable,
  type Warning,
} from "@fluxfloor/contracts";
import { type CellReader, createCellReader, parseNumber } from "../table/cells.ts";
import {
  decodeTable,
  findTable,
  forEachRow,
  quote,
  type Table,
  type TableKind,
} from "../table/table.ts";
import { parseDocument } from "../text/parse-document.ts";
import { countTargetHeadings, findColumns, MEANINGS, type TargetColumns } from "./columns.ts";

const TARGETS: TableKind = {
  code: "invalid-study",
  mayBeHeader: /^.{1,100000}$/s,
  countKnown: countTargetHeadings,
  noHeader:
    "no line has the headings of a list of targets. Head the columns name, V, separation (mas) and flux ratio.",
};

/** Two columns for one quantity may differ by this share, as rounding makes them. */
const ROUNDING = 0.06;

/** An ECSV file without its commented YAML header, whose lines stay as blank ones, and the units there. */
function openEcsv(text: string, fileName: string): { text: string; units: Map<string, string> } {
  const comments = /^# %ECSV.*\n(#.*\n)*/.exec(text)?.[0] ?? "";
  const yaml = /^# datatype:\n(#( -| {2}).*\n)+/m.exec(comments)?.[0].replace(/^# /gm, "");
  const { datatype = [] } = Object(yaml && parseDocument(new TextEncoder().encode(yaml), fileName));
  const columns: { name: unknown; unit?: unknown }[] = [datatype].flat().map(Object);
  return {
    text: comments.replace(/.+/g, "") + text.slice(comments.length),
    units: new Map(columns.map(({ name, unit }) => [String(name), String(unit ?? "")])),
  };
}

function readRow(
  cells: string[],
  line: number,
  { name, quantities, paths }: TargetColumns,
  { fault }: Table,
  reader: CellReader,
): StudyTarget {
  const target: StudyTarget = name && cells[name.index] ? { name: cells[name.index] } : {};
  const headings = new Map<string, string>();
  for (const column of quantities) {
    const { field, index, heading, convert } = column;
    const hasTwin = quantities.some((other) => other.field === field && cells[other.index] !== "");
    if (cells[index] === "" && hasTwin) continue;
    const value = convert(reader.number(cells, column, line));
    if (field === "fluxRatio" && !(value > 0 && value < 0.5)) {
      const cure =
        'Give flux ratios such as 1e-8 under "flux ratio", or magnitudes such as 20 under "dmag".';
      throw fault(`line ${line}, column ${quote(heading)} is ${quote(cells[index])}. ${cure}`);
    }
    target[field] ??= value;
    if (Math.abs(Number(target[field]) / value - 1) > (field === "starMagnitude" ? 0 : ROUNDING)) {
      throw fault(
        `line ${line}: ${headings.get(field)} and ${quote(heading)} disagree. Keep one of those columns.`,
      );
    }
    headings.set(field, quote(heading));
  }
  for (const column of paths.filter(({ index }) => cells[index] !== "")) {
    const cell = cells[column.index];
    target[column.path] = Number.isNaN(parseNumber(cell))
      ? cell
      : reader.number(cells, column, line);
  }
  const [issue] = studyTargetSchema.safeParse(target).error?.issues ?? [];
  if (issue) throw fault(`line ${line}: ${issue.path.join(".")}: ${issue.message}`);
  return target;
}

function ignoredWarnings({ ignored, quantities }: TargetColumns): Warning[] {
  const named = ignored.filter(({ heading }) => heading !== "");
  if (named.length === 0) return [];
  const lacking = MEANINGS.slice(0, 3).filter(({ units }) =>
    Object.values(units).every(({ field }) => !quantities.some((each) => each.field === field)),
  );
  const message = [
    `These columns are ignored: ${named
      .slice(0, 30)
      .map(({ heading }) => quote(heading))
      .join(", ")}.`,
    ...lacking.map(({ what, example }) => `No column gives ${what}: head one ${example}.`),
  ].join(" ");
  return [{ code: "ignored-columns", message }];
}

/** Reads a list of targets from a CSV or ECSV file, as people save one. */
export function readTargets(bytes: Uint8Array, { fileName }: { fileName: string }): TargetTable {
  const { text, units } = openEcsv(decodeTable(bytes, fileName), fileName);
  const table = findTable(text, fileName, TARGETS);
  const [columns, reader] = [findColumns(table, units), createCellReader(table)];
  const items: StudyTarget[] = [];
  forEachRow(table, (cells, line) => {
    if (items.push(readRow(cells, line, columns, table, reader)) <= MOST_TARGETS) return;
    throw new FluxfloorError(
      "limit-exceeded",
      `${fileName}: has over ${MOST_TARGETS} targets. Split it.`,
    );
  });
  reader.confirmDecimalMark();
  if (items.length > 0) return { items, warnings: ignoredWarnings(columns) };
  throw table.fault(`no rows follow the header on line ${table.headerLine}. Add some.`);
}
