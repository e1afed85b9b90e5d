// Tables of text, as spreadsheets and scripts save them.
import { type ErrorCode, FluxfloorError } from "@fluxfloor/contracts";
import { CsvError, parse } from "csv-parse/sync";
import { startsWith } from "../bytes.ts";
import { unsupported } from "../source.ts";
import { decodeText } from "../text/decode-text.ts";

/** How the header of one kind of table is told from the titles above it. */
export interface TableKind {
  code: ErrorCode;
  /** Spares other lines the cost of being split. */
  mayBeHeader: RegExp;
  /** How many of a line's cells are headings of this kind of table. 0 where it is no header. */
  countKnown(headings: string[]): number;
  noHeader: string;
}

export interface Column {
  index: number;
  heading: string;
}

export interface Table {
  delimiter: string;
  /** Without unnamed columns at its end. */
  header: string[];
  headerLine: number;
  /** From the header on. */
  text: string;
  /** An error about this table, which names its file. */
  fault(message: string): FluxfloorError;
}

/** In the order that breaks a tie. A lone column gets a tab, which leaves decimal commas whole. */
const DELIMITERS = ["\t", ";", ",", "|", " "];
const MOST_LINES_ABOVE = 1000;

/** Keeps a table's text and numbers within what one string and one array can hold. */
const MOST_TABLE_BYTES = 2 ** 27;

/** A cell or a heading, cut short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function decodeTable(bytes: Uint8Array, fileName: string): string {
  if (["PK\x03\x04", "\xd0\xcf\x11\xe0", "\x1f\x8b"].some((magic) => startsWith(bytes, magic))) {
    throw unsupported(fileName, "is a workbook or an archive. Save the table as plain CSV.");
  }
  if (bytes.length > MOST_TABLE_BYTES) {
    const message = `is past the limit of ${MOST_TABLE_BYTES} bytes for a table. Drop rows or columns.`;
    throw new FluxfloorError("limit-exceeded", `${fileName}: ${message}`);
  }
  // Numbers and the headings that matter are ASCII, so a wrong code page cannot change them.
  return decodeText(bytes, fileName, "windows-1252");
}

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

function readFirstRow(text: string, delimiter: string): string[] {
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
  return cells;
}

/** The line split in the way that finds the most known headings in it, if it finds any. */
function asHeader(line: string, kind: TableKind): Pick<Table, "delimiter" | "header"> | undefined {
  if (!kind.mayBeHeader.test(line)) return undefined;
  // Spaces part columns only where nothing else could, as they also part words.
  const delimiters = /[\t;,|]/.test(line.trim()) ? DELIMITERS.slice(0, -1) : DELIMITERS;
  const [{ delimiter, cells, known }] = delimiters
    .map((delimiter) => ({ delimiter, cells: readFirstRow(line, delimiter) }))
    .map((reading) => ({ ...reading, known: kind.countKnown(reading.cells) }))
    .sort((a, b) => b.known - a.known);
  const header = cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
  return known > 0 ? { delimiter, header } : undefined;
}

/** Finds the header: the last line with known headings above the first row of numbers. */
export function findTable(text: string, fileName: string, kind: TableKind): Table {
  const fault: Table["fault"] = (message) =>
    new FluxfloorError(kind.code, `${fileName}: ${message}`);
  if (text.trim() === "") throw fault("is empty. Save the table in it.");
  let table: Table | undefined;
  let offset = 0;
  for (const [index, line] of text.split("\n", MOST_LINES_ABOVE).entries()) {
    if (table && startsRows(line, table)) break;
    const found = asHeader(line, kind);
    if (found) table = { ...found, headerLine: index + 1, text: text.slice(offset), fault };
    offset += line.length + 1;
  }
  if (table) return table;
  throw fault(kind.noHeader);
}

function startsRows(line: string, { delimiter }: Table): boolean {
  return readFirstRow(line, delimiter).some((cell) => /^[-+−.,\d]*\d([ed][-+]?\d+)?$/i.test(cell));
}

/** Visits each row below the header. Blank ones are passed over; ragged ones are refused. */
export function forEachRow(
  { text, delimiter, header, headerLine, fault }: Table,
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
      throw fault(`line ${lastLine} ${counts}. ${cure}`);
    }
    visit(cells, lastLine);
  };
  try {
    scan(text, delimiter, visitChecked);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw fault(`the quotes after line ${lastLine} do not match. Mend them.`);
  }
}
