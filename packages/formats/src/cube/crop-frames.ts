import { type Box, cropFits, type RandomAccess } from "../fits/crop-fits.ts";
import { writeFits } from "../fits/write-fits.ts";
import type { ReadContext } from "../source.ts";
import { centerIn } from "./frame-header.ts";
import { type CubeOptions, openCube } from "./read-cube.ts";

export interface Cut extends CubeOptions {
  /** The star's row and column. Default: as the header says. */
  center?: number[];
  /** How far from the star the search reads, in pixels. */
  reach: number;
}

/** Room to measure and remove shifts, and to follow a header that puts the star elsewhere. */
const MARGIN = 12;
/** Smaller frames are sent whole, so that a wider dark hole can be searched from the same upload. */
const SMALL_PIXELS = 200 ** 2;
/** The cards of a table of tiles, which would misdescribe the image once it is unpacked. */
const OF_TILES =
  /^(Z(IMAGE|CMPTYPE|BITPIX|NAXIS|TILE|NAME|VAL|QUANTIZ|DITHER)|T(FIELDS|TYPE|FORM|HEAP))|[^A-Z0-9_-]|^$/;

function boxAbout(center: number[] | undefined, reach: number, image: number[]): Box | undefined {
  if (!center || image[0] * image[1] <= SMALL_PIXELS) return undefined;
  const box: Box = image.map((length, axis) => [
    Math.max(0, Math.floor(center[axis] - reach - MARGIN)),
    Math.min(length, Math.ceil(center[axis] + reach + MARGIN) + 1),
  ]);
  const [rows, columns] = box.map(([from, to]) => to - from);
  return rows > 0 && columns > 0 && 2 * rows * columns < image[0] * image[1] ? box : undefined;
}

function inMemory(bytes: Uint8Array): RandomAccess {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/**
 * A file of frames cut to the box that a search reads, as FITS with the same header. Undefined where
 * the file is better sent as it is, or cannot be read: the server then says why.
 */
export function cropFrames(
  file: RandomAccess,
  context: ReadContext,
  cut: Cut,
): Uint8Array | undefined {
  let isPlain = false;
  const boxOf: Parameters<typeof cropFits>[2] = (cards, image) => {
    isPlain = true;
    return boxAbout(cut.center ?? centerIn(cards), cut.reach, image);
  };
  try {
    const cropped = cropFits(file, { ...context, ...cut }, boxOf);
    if (isPlain) return cropped;
    const { cube, parts } = openCube(file.read(0, file.size), context, cut);
    if (parts.length > 1) return undefined;
    const cards = Object.fromEntries(
      Object.entries(parts[0].cards).filter(([key]) => !OF_TILES.test(key)),
    );
    // Under the name that was asked for, so that the same `extension` finds it.
    const plain = writeFits([{ name: cut.extension ?? "SCI", array: cube, cards }]);
    return cropFits(inMemory(plain), { ...context, ...cut }, boxOf);
  } catch {
    return undefined;
  }
}
