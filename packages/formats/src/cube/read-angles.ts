import { describeShape } from "../array/numeric-array.ts";
import { startsWith } from "../bytes.ts";
import { FITS_MAGIC } from "../fits/hdus.ts";
import { gunzipIfPacked } from "../gzip/gunzip.ts";
import { NPY_MAGIC } from "../npy/header.ts";
import { openSource, type ReadContext } from "../source.ts";
import { parseNumber } from "../table/cells.ts";
import { decodeTable, quote } from "../table/table.ts";
import { notFrames, openImages } from "./images.ts";

/** One number to a line, under at most one heading, or all on one line. `#` starts a comment. */
function anglesInText(text: string, fileName: string): number[] {
  const lines = text
    .split("\n")
    .map((line, index) => ({
      cell: line.replace(/#.*/, "").replace(/^[\s"[]+|[\s",;\]]+$/g, ""),
      index,
    }))
    .filter(({ cell }) => cell !== "");
  if (/^(?!nan$|inf$)\p{L}[^,;\t]*$/iu.test(lines[0]?.cell ?? "")) lines.shift();
  const parting = /[;\s]/.test(lines[0]?.cell ?? "") ? /,?[;\s]+/ : ",";
  const cells =
    lines.length === 1
      ? lines[0].cell.split(parting).map((cell) => ({ ...lines[0], cell }))
      : lines;
  // Whole numbers that count the lines before a comma are an index, and not degrees.
  const first = Number.parseInt(cells[0]?.cell, 10);
  const isIndexed =
    cells.length > 2 &&
    first <= 1 &&
    cells.every(({ cell }, i) => cell.startsWith(`${first + i},`));
  return cells.map(({ cell, index }) => {
    const angle = isIndexed ? Number.NaN : parseNumber(cell);
    if (Number.isFinite(angle)) return angle;
    throw notFrames(
      fileName,
      `line ${index + 1} has ${quote(cell)}. Write one angle to a line, in degrees.`,
    );
  });
}

/** A list of angles: the only array of a FITS, NPY or NPZ file, or text. */
export function readAngles(packed: Uint8Array, context: ReadContext): number[] {
  const source = openSource(context);
  const { fileName } = source;
  const bytes = gunzipIfPacked(packed, source);
  if (![FITS_MAGIC, NPY_MAGIC, "PK"].some((magic) => startsWith(bytes, magic))) {
    return anglesInText(decodeTable(bytes, fileName), fileName);
  }
  const { images } = openImages(bytes, source);
  if (images.length !== 1 || images[0].shape.filter((length) => length > 1).length > 1) {
    const held =
      images
        .slice(0, 10)
        .map(({ shape }) => describeShape(shape))
        .join(", ") || "no array";
    throw notFrames(fileName, `holds ${held}. Save the angles alone, as one list.`);
  }
  const angles = Array.from(images[0].read().data);
  const bad = angles.findIndex((angle) => !Number.isFinite(angle));
  if (bad < 0) return angles;
  throw notFrames(
    fileName,
    `angle ${bad} (from 0) is ${angles[bad]}. Mend it, or leave out its frame.`,
  );
}
