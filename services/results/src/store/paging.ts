import { fieldErrors, type Page } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";

export function pageSize(
  page: Wire.PageQuery | undefined,
  usual: number = 100,
  most: number = 1000,
): number {
  return Math.min(page?.limit || usual, most);
}

/** A cursor is the sort key of the last row of the page before. */
export function textCursor(page: Wire.PageQuery | undefined): string | undefined {
  if (!page?.cursor) return undefined;
  const key = Buffer.from(page.cursor, "base64url").toString();
  return cursorOf(key) === page.cursor ? key : refuseCursor();
}

export function numberCursor(page: Wire.PageQuery | undefined): number | undefined {
  const key = textCursor(page);
  if (key === undefined) return undefined;
  return /^\d+$/.test(key) && Number(key) < 2 ** 31 ? Number(key) : refuseCursor();
}

function cursorOf(key: string | number): string {
  return Buffer.from(String(key)).toString("base64url");
}

function refuseCursor(): never {
  const message = "is not one that this list gave. Use the last page's nextCursor.";
  throw fieldErrors("invalid-request", [{ path: "cursor", message }]);
}

/** `rows` were read with one to spare, which tells whether another page follows. */
export function pageOf<Row, Item>(
  rows: Row[],
  size: number,
  keyOf: (row: Row) => string | number,
  itemOf: (row: Row) => Item,
): Page<Item> {
  return {
    items: rows.slice(0, size).map(itemOf),
    nextCursor: rows.length > size ? cursorOf(keyOf(rows[size - 1])) : null,
  };
}
