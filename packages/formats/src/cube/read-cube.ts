import { countOf, describeShape, type NumericArray } from "../array/numeric-array.ts";
import type { Cards } from "../fits/header.ts";
import { gunzipIfPacked } from "../gzip/gunzip.ts";
import { openSource, type ReadContext } from "../source.ts";
import { chooseImages, flagsOf } from "./choose-images.ts";
import { type ImageFile, notFrames, openImages, type StoredImage } from "./images.ts";

export interface CubeOptions {
  /** The name of a FITS extension or of an NPZ's array, or the number of an HDU. */
  extension?: string;
}

function asCube({ shape, data, imaginary }: NumericArray, label: string): NumericArray {
  const cure = "Save the frames as one real cube: frame, row, column.";
  if (imaginary) throw notFrames(label, `is complex, but frames are intensities. ${cure}`);
  const axes = [1, ...shape];
  while (axes.length > 3 && axes[0] === 1) axes.shift();
  if (shape.length < 2 || axes.length > 4 || data.length === 0) {
    throw notFrames(label, `is ${describeShape(shape)}. ${cure}`);
  }
  return { shape: axes, data };
}

/** Cubes of `readCube`, one after another, as frame × row × column. A lone cube stays as it is. */
export function joinCubes(parts: { name: string; cube: NumericArray }[]): NumericArray {
  const [first] = parts;
  if (parts.length === 1) return first.cube;
  const image = first.cube.shape.slice(-2);
  for (const { name, cube } of parts) {
    if (cube.shape.length === 3 && String(cube.shape.slice(1)) === String(image)) continue;
    const fault =
      cube.shape.length > 3
        ? "holds several rolls, so it cannot be joined to other frames"
        : `has frames of ${describeShape(cube.shape.slice(1))}, but ${first.name} has ${describeShape(image)}`;
    throw notFrames(name, `${fault}. Leave out what does not belong.`);
  }
  const shape = [parts.reduce((sum, { cube }) => sum + cube.shape[0], 0), ...image];
  const single = parts.every(({ cube }) => cube.data instanceof Float32Array);
  const data = single ? new Float32Array(countOf(shape)) : new Float64Array(countOf(shape));
  let offset = 0;
  for (const { cube } of parts) {
    data.set(cube.data, offset);
    offset += cube.data.length;
  }
  return { shape, data };
}

/** The flags are those of every frame, or of one image that stands for all. */
function blankFlagged(file: ImageFile, cube: NumericArray, flags: StoredImage, name: string): void {
  const count = countOf(flags.shape);
  const sameImage = String(flags.shape.slice(-2)) === String(cube.shape.slice(-2));
  if (!sameImage || ![cube.data.length, countOf(cube.shape.slice(-2))].includes(count)) {
    // Beside SCI, they are its flags, and not those of another extension that was asked for.
    if (name !== "SCI" && file.images.some((image) => image.name === "SCI")) return;
    // Other programs save a coronagraph's mask, of any shape, under that name too.
    if (flags.name === "MASK" && !sameImage) return;
    const fault = `its ${flags.name} is ${describeShape(flags.shape)}, but its frames are ${describeShape(cube.shape)}`;
    throw notFrames(file.fileName, `${fault}. Save the flags in the frames' shape.`);
  }
  const { data } = flags.read();
  const isBad = flags.name === "DQ" ? file.isBad : (flag: number): boolean => flag !== 0;
  for (let i = 0; i < cube.data.length; i++) {
    if (isBad(data[i % count])) cube.data[i] = Number.NaN;
  }
}

/** A pipeline's flags, and the mask of Astropy's CCDData, which is true where a value is bad. */
const FLAGS = ["DQ", "MASK"];

/** `readCube`, with the cards of each run of frames that has a header of its own. */
export function openCube(
  bytes: Uint8Array,
  context: ReadContext,
  { extension }: CubeOptions = {},
): { cube: NumericArray; parts: { frames: number; cards: Cards }[] } {
  const source = openSource(context);
  const file = openImages(gunzipIfPacked(bytes, source), source);
  const chosen = chooseImages(file, extension);
  const parts = chosen.map(({ name, hdu, read }) => {
    const own = `${file.fileName}: ${hdu === undefined ? name : `HDU ${hdu}`}`;
    const label = chosen.length > 1 ? own : file.fileName;
    return { name: label, cube: asCube(read(), label) };
  });
  const shared: StoredImage[] = [];
  // In an NPZ, `mask` is as often the dark hole.
  for (const kind of chosen[0].cards ? FLAGS : ["DQ"]) {
    const flags = chosen.map((_, i) => flagsOf(file, chosen, i, kind));
    for (const [i, own] of flags.entries()) {
      if (!own) continue;
      if (flags.some((each) => each !== own))
        blankFlagged(file, parts[i].cube, own, chosen[i].name);
      else if (i === 0) shared.push(own);
    }
  }
  const cube = joinCubes(parts);
  for (const flags of shared) blankFlagged(file, cube, flags, chosen[0].name);
  return {
    cube,
    parts: parts.map((part, i) => ({
      frames: countOf(part.cube.shape.slice(0, -2)),
      cards: chosen[i].cards ?? {},
    })),
  };
}

/**
 * A user's frames, as frame × row × column, or roll × frame × row × column where the file has that
 * axis. One image is one frame. A flagged value becomes NaN, and NaN is kept: only the dark hole
 * says where it matters.
 */
export function readCube(
  bytes: Uint8Array,
  context: ReadContext,
  options: CubeOptions = {},
): NumericArray {
  return openCube(bytes, context, options).cube;
}
