// Browsers load this file, so neither it nor what it imports may use a Node module.
import { assertConsistent, type NumericArray } from "../array/numeric-array.ts";
import { roundUp, viewOf } from "../bytes.ts";
import { BLOCK, type CardValue, formatCard } from "./cards.ts";

export interface FitsImage {
  name?: string;
  /** Real. Without one the HDU is a header alone, as a primary HDU often is. */
  array?: NumericArray;
  cards?: Record<string, CardValue>;
  /** By keyword, in ASCII. A unit goes first, in square brackets. */
  comments?: Record<string, string>;
}

/** Cards that say how the data are laid out or scaled, which only the writer can know. */
const STRUCTURAL = /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BSCALE|BZERO|BLANK|END)$/;

function formatHeader(
  { name, array, cards = {}, comments }: FitsImage,
  isPrimary: boolean,
): string {
  // FITS has no scalars, and lists the fastest axis first.
  const axes = array?.shape.length === 0 ? [1] : (array?.shape.toReversed() ?? []);
  const own = Object.entries(cards).map(([key, value]) => [key.toUpperCase(), value] as const);
  const header: Record<string, CardValue> = {
    ...(isPrimary ? { SIMPLE: true } : { XTENSION: "IMAGE" }),
    BITPIX: array ? -8 * array.data.BYTES_PER_ELEMENT : 8,
    NAXIS: axes.length,
    ...Object.fromEntries(axes.map((length, axis) => [`NAXIS${axis + 1}`, length])),
    ...(isPrimary ? { EXTEND: true } : { PCOUNT: 0, GCOUNT: 1 }),
    ...Object.fromEntries(own.filter(([key]) => !STRUCTURAL.test(key))),
    ...(name ? { EXTNAME: name } : {}),
  };
  const lines = Object.entries(header).map(([key, value]) =>
    formatCard(key, value, comments?.[key]),
  );
  const text = `${lines.join("")}END`;
  return text.padEnd(roundUp(text.length, BLOCK));
}

function dataBytesOf({ array }: FitsImage): number {
  if (!array) return 0;
  assertConsistent(array);
  if (array.imaginary) throw new TypeError("FITS images are real: write each part as its own.");
  return roundUp(array.data.byteLength, BLOCK);
}

/** The first image becomes the primary HDU, and the others image extensions. */
export function writeFits(images: FitsImage[]): Uint8Array<ArrayBuffer> {
  const headers = images.map((image, index) => formatHeader(image, index === 0));
  const sizes = images.map((image, index) => headers[index].length + dataBytesOf(image));
  const bytes = new Uint8Array(sizes.reduce((sum, size) => sum + size, 0));
  let offset = 0;
  for (const [index, { array }] of images.entries()) {
    bytes.set(new TextEncoder().encode(headers[index]), offset);
    const view = viewOf(bytes.subarray(offset + headers[index].length));
    const data = array?.data ?? [];
    for (let i = 0; i < data.length; i++) {
      if (data instanceof Float32Array) view.setFloat32(4 * i, data[i]);
      else view.setFloat64(8 * i, data[i]);
    }
    offset += sizes[index];
  }
  return bytes;
}
