// Tile-compressed images, as fpack and Astropy's CompImageHDU write them (FITS standard 4.0, §10).
import { gunzipSync } from "node:zlib";
import type { FloatArray } from "@fluxfloor/contracts";
import { ELEMENT_TYPES, type ElementType, readElements } from "../array/elements.ts";
import { countOf, type NumericArray } from "../array/numeric-array.ts";
import { stridesOf } from "../array/strided.ts";
import { viewOf } from "../bytes.ts";
import { damaged, type Reserve, unsupported } from "../source.ts";
import { inflating } from "../zip/inflation.ts";
import type { StoredHdu } from "./hdus.ts";
import { countCard, numberCard } from "./header.ts";
import { decodeRice } from "./rice.ts";
import { openTileTable, type TileTable } from "./tile-table.ts";

const METHODS = ["RICE_1", "RICE_ONE", "GZIP_1", "GZIP_2", "NOCOMPRESS"];
const DITHERS = 10_000;
/** Stands for an exact 0 under SUBTRACTIVE_DITHER_2. */
const DITHERED_ZERO = -2147483646;

interface Tile {
  hdu: StoredHdu;
  table: TileTable;
  row: number;
  count: number;
}

let dithers: Float32Array | undefined;

/** The standard's own sequence (appendix I), which is Park and Miller's. */
function ditherValues(): Float32Array {
  let seed = 1;
  dithers ??= new Float32Array(DITHERS).map(() => {
    seed = (16807 * seed) % 2147483647;
    return seed / 2147483647;
  });
  return dithers;
}

/** Big-endian values. Writers widen small integers, so their size follows from the tile's. */
function plainValues(bytes: Uint8Array, { hdu, count }: Tile, isFloat: boolean): FloatArray {
  const size = bytes.length / count;
  const type: ElementType | undefined =
    ELEMENT_TYPES[`${isFloat ? "f" : size === 1 ? "u" : "i"}${size}`];
  if (!type) throw damaged(hdu.label, `a tile of ${count} pixels holds ${bytes.length} bytes`);
  return readElements(viewOf(bytes), { type, count, littleEndian: false, offset: 0 });
}

function gunzip(bytes: Uint8Array, { hdu, count }: Tile): Uint8Array {
  return inflating(hdu.label, () => gunzipSync(bytes, { maxOutputLength: 8 * count }));
}

/** GZIP_2 stores every pixel's first byte, then every pixel's second. */
function unshuffle(bytes: Uint8Array, count: number): Uint8Array {
  const size = bytes.length / count;
  return bytes.map((_, i) => bytes[(i % size) * count + Math.floor(i / size)]);
}

function riceOption({ cards, label }: StoredHdu, name: string, otherwise: number): number {
  const key = Object.keys(cards).find((key) => /^ZNAME\d/.test(key) && cards[key] === name);
  return key ? countCard(cards, key.replace("NAME", "VAL"), label) : otherwise;
}

function decompress(bytes: Uint8Array, tile: Tile, isFloat: boolean): ArrayLike<number> {
  const { hdu, count } = tile;
  const method = String(hdu.cards.ZCMPTYPE);
  if (method === "NOCOMPRESS") return plainValues(bytes, tile, isFloat);
  if (method === "GZIP_1") return plainValues(gunzip(bytes, tile), tile, isFloat);
  if (method === "GZIP_2") return plainValues(unshuffle(gunzip(bytes, tile), count), tile, isFloat);
  if (isFloat) throw damaged(hdu.label, "its Rice-coded floats have no ZSCALE");
  const [pixelBytes, blockSize] = [riceOption(hdu, "BYTEPIX", 4), riceOption(hdu, "BLOCKSIZE", 32)];
  return decodeRice(bytes, { count, pixelBytes, blockSize }, hdu.label);
}

/** Floats were rounded to integers, most often after a known random number was added. */
function unquantise(stored: ArrayLike<number>, { hdu, table, row }: Tile): Float64Array {
  const [scale = 1, zero = 0, blank] = ["ZSCALE", "ZZERO", "ZBLANK"].map((name) =>
    table.number(name, row),
  );
  const method = String(hdu.cards.ZQUANTIZ);
  const random = method.startsWith("SUBTRACTIVE_DITHER") ? ditherValues() : undefined;
  const exactZero = method === "SUBTRACTIVE_DITHER_2" ? DITHERED_ZERO : undefined;
  let lap = row + countCard(hdu.cards, "ZDITHER0", hdu.label, 1) + DITHERS - 1;
  let next = DITHERS;
  return Float64Array.from(stored, (value) => {
    if (random && next === DITHERS) next = Math.floor(500 * random[lap++ % DITHERS]);
    const dither = random ? random[next++] : 0.5;
    if (value === blank) return Number.NaN;
    return value === exactZero ? 0 : (value - dither + 0.5) * scale + zero;
  });
}

function readTile(tile: Tile): ArrayLike<number> {
  const { hdu, table, row } = tile;
  const isFloat = Number(hdu.cards.ZBITPIX) < 0;
  const packed = table.bytes("COMPRESSED_DATA", row);
  if (packed.length === 0) {
    // A tile that could not be quantised, such as a flat one, is kept whole in another column.
    const zipped = table.bytes("GZIP_COMPRESSED_DATA", row);
    const bytes = zipped.length > 0 ? gunzip(zipped, tile) : table.bytes("UNCOMPRESSED_DATA", row);
    return plainValues(bytes, tile, isFloat);
  }
  const quantised = isFloat && hdu.cards.ZQUANTIZ !== "NONE" && !!table.number("ZSCALE", row);
  const stored = decompress(packed, tile, isFloat && !quantised);
  if (isFloat) return quantised ? unquantise(stored, tile) : stored;
  const blank = table.number("ZBLANK", row) ?? table.number("BLANK", row);
  if (blank === undefined) return stored;
  return Float64Array.from(stored, (value) => (value === blank ? Number.NaN : value));
}

/** Where each run of a tile's pixels along the fastest axis starts in the image. */
function runStarts(origin: number[], extent: number[], strides: number[]): number[] {
  let starts = [origin[origin.length - 1]];
  for (let axis = 0; axis < extent.length - 1; axis++) {
    starts = starts.flatMap((start) =>
      Array.from({ length: extent[axis] }, (_, i) => start + (origin[axis] + i) * strides[axis]),
    );
  }
  return starts;
}

/** Physical values, as `readImage` gives them. */
export function readTiles(hdu: StoredHdu, reserve: Reserve): NumericArray {
  const { cards, shape, type, label } = hdu;
  if (!METHODS.includes(String(cards.ZCMPTYPE))) {
    throw unsupported(
      label,
      `is tile-compressed with ${cards.ZCMPTYPE}, but only Rice and gzip are read. Unpack the ` +
        "file with funpack, or save it from Astropy with ImageHDU in place of CompImageHDU.",
    );
  }
  const sides = shape.map((length, axis) => {
    const n = shape.length - axis;
    return countCard(cards, `ZTILE${n}`, label, n === 1 ? length : 1);
  });
  const grid = shape.map((length, axis) => Math.ceil(length / sides[axis]));
  const table = openTileTable(hdu);
  if (countOf(grid) !== table.rows) {
    throw damaged(label, `it needs ${countOf(grid)} tiles, but holds ${table.rows}`);
  }
  const [scale, zero] = [
    numberCard(cards, "BSCALE", label, 1),
    numberCard(cards, "BZERO", label, 0),
  ];
  const Values = type.single && scale === 1 && zero === 0 ? Float32Array : Float64Array;
  reserve(countOf(shape) * Values.BYTES_PER_ELEMENT, label);
  const data = new Values(countOf(shape));
  const [strides, gridStrides] = [shape, grid].map(stridesOf);
  for (let row = 0; row < table.rows; row++) {
    const origin = grid.map((n, axis) => (Math.floor(row / gridStrides[axis]) % n) * sides[axis]);
    const extent = origin.map((start, axis) => Math.min(sides[axis], shape[axis] - start));
    const values = readTile({ hdu, table, row, count: countOf(extent) });
    const run = extent[extent.length - 1];
    runStarts(origin, extent, strides).forEach((start, n) => {
      for (let i = 0; i < run; i++) data[start + i] = zero + scale * values[n * run + i];
    });
  }
  return { shape, data };
}
