import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { readFits, writeFits } from "@fluxfloor/formats";
import { matrixOf, toDouble } from "@fluxfloor/linalg";
import type { MirrorCommands } from "./planes/mirror.ts";
import { NM_PER_METRE } from "./recipe/commands.ts";
import type { Image, ReadImage } from "./recipe/image.ts";
import { LIMITS } from "./recipe/limits.ts";
import { refusal } from "./recipe/refusal.ts";

const MOST_UNPACKED_BYTES = 256 * 2 ** 20;

function decodeImage(bytes: Uint8Array, file: string, path: string): Image {
  const hdus = readFits(bytes, { fileName: file, maxUnpackedBytes: MOST_UNPACKED_BYTES });
  const images = hdus.flatMap(({ array, cards }) => (array ? { ...array, cards } : []));
  if (images.length !== 1) {
    throw refusal(path, `${file} holds ${images.length} images. Save exactly one in it.`);
  }
  const [{ shape, data, cards }] = images;
  const size = shape.at(-1) ?? 0;
  if (size === 0 || shape.at(-2) !== size || data.length !== size * size) {
    const cure = "Save one square image, with the axis on its middle pixel.";
    throw refusal(path, `${file} is ${shape.join(" × ")}. ${cure}`);
  }
  if (size > LIMITS.imagePixels) {
    throw refusal(path, `${file} is ${size} pixels across. Crop it to ${LIMITS.imagePixels}.`);
  }
  const stray = data.findIndex((value) => !Number.isFinite(value));
  if (stray >= 0) {
    const place = `row ${Math.floor(stray / size)}, column ${stray % size}`;
    throw refusal(path, `${file} holds ${data[stray]} at ${place}. Every pixel must be finite.`);
  }
  return {
    pixels: toDouble(matrixOf(size, size, data)),
    card(keyword: string): number | undefined {
      const value = cards[keyword] ?? hdus[0].cards[keyword];
      return typeof value === "number" ? value : undefined;
    },
  };
}

/** Reads each file once, as a dig needs the aligned design as well as the misaligned one. */
export function imageReader(readFile: (name: string) => Uint8Array): ReadImage {
  const images = new Map<string, Image>();
  const bytesOf = (file: string, path: string): Uint8Array => {
    try {
      return readFile(file);
    } catch (error) {
      if (error instanceof FluxfloorError) throw error;
      const cure = "Check its name, and the folder of the design's files.";
      throw refusal(path, `${file} cannot be read (${messageOf(error)}). ${cure}`);
    }
  };
  return (file, path) => {
    const image = images.get(file) ?? decodeImage(bytesOf(file, path), file, path);
    images.set(file, image);
    return image;
  };
}

/** A file for the first mirror and one for the second, in metres, as `commands` reads them. */
export function mirrorCommandsFits(mirrorCommands: MirrorCommands): Uint8Array[] {
  return mirrorCommands.map((commandNm) => {
    const { rows, cols, data } = toDouble(commandNm);
    const array = { shape: [rows, cols], data: data.map((height) => height / NM_PER_METRE) };
    return writeFits([{ array, cards: { BUNIT: "m" } }]);
  });
}
