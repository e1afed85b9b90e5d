import type { Table } from "@fluxfloor/report/csv";

export interface Column<Row> {
  title: string;
  text(row: Row): string;
  align?: "right";
}

/** Aligned text. A column that is empty in every row is left out. */
export function formatTable<Row>(rows: Row[], columns: Column<NoInfer<Row>>[]): string {
  const padded = columns
    .map((column) => ({ ...column, cells: rows.map(column.text) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ""))
    .map(({ title, cells, align }) => {
      const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), title.length);
      return [title, ...cells].map((cell) => (align ? cell.padStart(width) : cell.padEnd(width)));
    });
  const line = (index: number): string =>
    padded
      .map((cells) => cells[index])
      .join("  ")
      .trimEnd();
  return Array.from({ length: rows.length + 1 }, (_, index) => line(index)).join("\n");
}

/** A table whose cells are text already. */
export function formatCells({ columns, rows }: Table): string {
  return formatTable(
    rows,
    columns.map((title, at) => ({ title, text: (row) => String(row[at]) })),
  );
}

/** A paragraph in lines of up to 90 characters. */
export function wrap(text: string): string {
  return text.replace(/(?=[^\n]{91})([^\n]{1,90}) /g, "$1\n");
}

/** With `--json` the document alone, else its text. */
export function print(document: unknown, { json }: { json?: boolean }, text: () => string): void {
  console.log(json ? JSON.stringify(document, null, 2) : text());
}

export function printList<Row>(
  items: Row[],
  options: { json?: boolean },
  columns: Column<NoInfer<Row>>[],
): void {
  print({ items }, options, () => (items.length > 0 ? formatTable(items, columns) : "None yet."));
}
