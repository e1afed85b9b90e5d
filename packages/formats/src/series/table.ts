import { CsvError, parse } from "csv-parse/sync";
import { isModeHeading } from "./headings.ts";
import { invalidSeries, quote } from "./invalid-series.ts";

export interface Table {
  delimiter: string;
  /** Without unnamed columns at its end. */
  header: string[];
  headerLine: number;
  /** From the header on. */
  text: string;
}

/** In the order that breaks a tie. A lone column gets a tab, which leaves decimal commas whole. */
const DELIMITERS = ["\t", ";", ",", "|", " "];
const MOST_LINES_ABOVE = 1000;

/** Gives each row that is not blank, trimmed, with the line on which it ends. */
function scan(
  text: string,
  delimiter: string,
  visit: (cells: string[], line: number) => void,
  to?: number,
): void {
  const aligned = delimiter === " ";
  parse(
    aligned
      ? text
          .replace(/^[ #]+/, "")
          .replace(/[ \t]+/g, " ")
          .replace(/^ | $/gm, "")
      : text,
    {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      // So that a quote after ", " opens a cell. It would swallow a delimiter that is white space.
      ltrim: delimiter.trim() !== "",
      to,
      on_record: (record: string[], { lines }): null => {
        const cells = record.map((cell) => cell.trim());
        if (cells.some((cell) => cell !== "")) visit(cells, lines);
        return null;
      },
    },
  );
}

interface Reading {
  delimiter: string;
  cells: string[];
  modes: number;
}

function readFirstRow(text: string, delimiter: string): Reading {
  let cells: string[] = [];
  try {
    scan(
      text,
      delimiter,
      (row) => {
        cells = row;
      },
      1,
    );
  } catch (error) {
    // A title is free text, and its quotes need not match.
    if (!(error instanceof CsvError)) throw error;
  }
  return { delimiter, cells, modes: cells.filter(isModeHeading).length };
}

/** The line split in the way that finds the most modes in it, if it finds any. */
function asHeader(line: string): Reading | undefined {
  if (!/(z|zernike|noll)[\s_.\p{Cf}-]*\d/iu.test(line)) return undefined;
  // Spaces part columns only where nothing else could, as they also part words.
  const delimiters = /[\t;,|]/.test(line.trim()) ? DELIMITERS.slice(0, -1) : DELIMITERS;
  const readings = delimiters.map((delimiter) => readFirstRow(line, delimiter));
  const [best] = readings.sort((a, b) => b.modes - a.modes);
  return best.modes > 0 ? best : undefined;
}

/** Finds the header: the last line that names a mode above the first row of numbers. */
export function findTable(text: string, fileName: string): Table {
  let table: Table | undefined;
  let offset = 0;
  for (const [index, line] of text.split("\n", MOST_LINES_ABOVE).entries()) {
    if (table && startsRows(line, table)) break;
    const reading = asHeader(line);
    if (reading) {
      const { delimiter, cells } = reading;
      const header = cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
      table = { delimiter, header, headerLine: index + 1, text: text.slice(offset) };
    }
    offset += line.length + 1;
  }
  if (table) return table;
  const cure = "Give the table a header, with columns named by Noll index: Z4, Z5, …";
  throw invalidSeries(fileName, `no column is a Zernike mode. ${cure}`);
}

function startsRows(line: string, { delimiter }: Table): boolean {
  return readFirstRow(line, delimiter).cells.some((cell) =>
    /^[-+−.,\d]*\d([ed][-+]?\d+)?$/i.test(cell),
  );
}

/** Visits each row below the header. Blank ones are passed over; ragged ones are refused. */
export function forEachRow(
  { text, delimiter, header, headerLine }: Table,
  fileName: string,
  visit: (cells: string[], line: number) => void,
): void {
  let lastLine = headerLine;
  const visitChecked = (cells: string[], lineInTable: number): void => {
    if (lineInTable === 1) return;
    lastLine = headerLine + lineInTable - 1;
    if (cells.length < header.length || cells.slice(header.length).some((cell) => cell !== "")) {
      const cure =
        cells.length < header.length
          ? `Fill in ${quote(header[cells.length])} and what follows, or remove the line.`
          : "Name every column. With decimal commas, part the cells by semicolons or tabs.";
      const counts = `does not have the header's ${header.length} cells, but ${cells.length}`;
      throw invalidSeries(fileName, `line ${lastLine} ${counts}. ${cure}`);
    }
    visit(cells, lastLine);
  };
  try {
    scan(text, delimiter, visitChecked);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw invalidSeries(fileName, `the quotes after line ${lastLine} do not match. Mend them.`);
  }
}
