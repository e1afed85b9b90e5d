import { type Column, quote, type Table } from "./table.ts";

const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?$/i;
const COULD_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** With a decimal point or comma, and a typeset minus or Fortran's D exponent too. Else NaN. */
export function parseNumber(cell: string): number {
  const plain = cell.replaceAll("−", "-");
  return NUMBER.test(plain) ? Number(plain.replace(",", ".").replace(/d/i, "e")) : Number.NaN;
}

export interface CellReader {
  text: (cells: string[], column: Column, line: number) => string;
  number: (cells: string[], column: Column, line: number) => number;
  /** Throws, once every cell is read, unless the table leaves no doubt of its decimal mark. */
  confirmDecimalMark: () => void;
}

function placeOf({ heading }: Column, line: number): string {
  return `line ${line}, column ${quote(heading)}`;
}

export function createCellReader({ delimiter, fault }: Table): CellReader {
  const usualMark = delimiter === ";" ? "," : ".";
  let first: { mark: string; description: string } | undefined;
  let proven = false;

  const text = (cells: string[], column: Column, line: number): string => {
    if (cells[column.index] !== "") return cells[column.index];
    throw fault(`${placeOf(column, line)} is empty. Fill it, or remove the row.`);
  };

  const number = (cells: string[], column: Column, line: number): number => {
    const cell = text(cells, column, line);
    const describe = (): string => `${placeOf(column, line)} is ${quote(cell)}`;
    const value = parseNumber(cell);
    if (!Number.isFinite(value)) {
      const cure = "Write a finite number, with no unit and no thousands separator.";
      throw fault(`${describe()}. ${cure}`);
    }
    const mark = /[.,]/.exec(cell)?.[0];
    if (!mark) return value;
    first ??= { mark, description: describe() };
    if (mark !== first.mark) {
      const cure = "Use one decimal mark throughout, and no thousands separator.";
      throw fault(`${describe()}, but ${first.description}. ${cure}`);
    }
    proven ||= mark === usualMark || !COULD_BE_THOUSANDS.test(cell.replace("−", "-"));
    return value;
  };

  const confirmDecimalMark = (): void => {
    if (!first || proven) return;
    throw fault(
      `${first.description}, and no cell shows whether "${first.mark}" marks decimals or ` +
        "thousands. Save the table with commas between cells and decimal points.",
    );
  };

  return { text, number, confirmDecimalMark };
}
