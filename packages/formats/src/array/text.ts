// Lists of text, which most formats hold as a table of character codes with a row for each text.
import type { NumericArray } from "./numeric-array.ts";

const LAST_CODE_POINT = 0x10ffff;

/** The rows of a table of character codes, without their padding. Null where it holds other numbers. */
export function textsOf({ shape, data }: NumericArray): string[] | null {
  const isCode = (code: number): boolean =>
    code === 0 || (Number.isInteger(code) && code >= 32 && code <= LAST_CODE_POINT);
  if (shape.length !== 2 || shape[1] > 4096 || !data.every(isCode)) return null;
  const [count, width] = shape;
  return Array.from({ length: width > 0 ? count : 0 }, (_, i) =>
    String.fromCodePoint(...data.subarray(i * width, (i + 1) * width))
      .replaceAll("\0", "")
      .trim(),
  );
}

export function codesOf(texts: string[]): NumericArray {
  const rows = texts.map((text) => Array.from(text, (character) => character.codePointAt(0) ?? 0));
  const width = rows.reduce((most, row) => Math.max(most, row.length), 1);
  const data = new Float32Array(rows.length * width);
  for (const [i, row] of rows.entries()) data.set(row, i * width);
  return { shape: [rows.length, width], data };
}
