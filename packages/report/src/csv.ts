export type Value = string | number | boolean | null;

export interface Table {
  columns: string[];
  rows: Value[][];
}

function cellOf(value: Value | string[] = null): Value {
  return Array.isArray(value) ? value.join(" ") : value;
}

/** A field that an item lacks is left empty, and a list of words is joined by spaces. */
export function tableOf<T extends Partial<Record<K, Value | string[]>>, K extends keyof T & string>(
  items: T[],
  columns: readonly K[],
): Table {
  return {
    columns: [...columns],
    rows: items.map((item) => columns.map((column) => cellOf(item[column]))),
  };
}

/**
 * A spreadsheet runs a cell that starts like a formula, so such text gets an apostrophe first. Where
 * lists are separated by semicolons or tabs, a cell also starts after each of those, quoted or not.
 */
const FORMULA_START = /(?<=^|[;\t])(?=[\s"]*[=+\-@＝＋－＠])/g;

function field(value: Value): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = value.replace(FORMULA_START, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180. Numbers keep every digit, and null is an empty field. */
export function toCsv({ columns, rows }: Table): string {
  return [columns, ...rows].map((row) => `${row.map(field).join(",")}\r\n`).join("");
}
