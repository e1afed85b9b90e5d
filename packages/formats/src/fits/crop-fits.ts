// Cuts a box out of a FITS file without decoding it, or reading more of it than the box's rows.
import type { FramesSummary } from "@fluxfloor/contracts";
import { countOf } from "../array/numeric-array.ts";
import { latin1, roundUp, startsWith } from "../bytes.ts";
import { BLOCK, CARD, formatCard } from "./cards.ts";
import { describeHdu, FITS_MAGIC } from "./hdus.ts";
import { type Cards, readHeader } from "./header.ts";

export interface RandomAccess {
  size: number;
  /** Fewer bytes at the file's end. */
  read(offset: number, length: number): Uint8Array;
}

/** For the rows, then the columns: the first, and the one after the last. */
export type Box = [number, number][];

const CROP_CARDS = ["FF_ROW0", "FF_COL0", "FF_ROWS", "FF_COLS"];
const LONGEST_HEADER = 400 * BLOCK;

/** Where `cropFits` took a box from. All other cards still speak of the whole frame. */
export function cropIn(cards: Cards): FramesSummary["crop"] {
  const values = CROP_CARDS.map((key) => cards[key] as number);
  if (!values.every((value) => Number.isSafeInteger(value) && value >= 0)) return undefined;
  return { origin: values.slice(0, 2), image: values.slice(2) };
}

interface Hdu extends ReturnType<typeof describeHdu> {
  header: string[];
  dataStart: number;
}

function* hdusOf(file: RandomAccess, fileName: string): Generator<Hdu> {
  for (let start = 0, index = 0; start < file.size; index++) {
    const header: string[] = [];
    let dataStart = start;
    while (!header.some((card) => card.startsWith("END ")) && dataStart - start < LONGEST_HEADER) {
      header.push(...(latin1(file.read(dataStart, BLOCK)).match(/.{80}/gs) ?? []));
      dataStart += BLOCK;
    }
    const { cards } = readHeader(file.read(start, dataStart - start), 0, fileName);
    const hdu = describeHdu(cards, index, fileName);
    yield { ...hdu, header, dataStart };
    start = dataStart + roundUp(hdu.size, BLOCK);
  }
}

function padded(parts: Uint8Array[], fill: number): Uint8Array[] {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return [...parts, Buffer.alloc(roundUp(size, BLOCK) - size, fill)];
}

function cropHdu(
  file: RandomAccess,
  { header, shape, type, dataStart }: Hdu,
  box: Box,
): Uint8Array[] {
  const [[top, bottom], [left, right]] = box;
  const [height, width] = shape.slice(-2);
  const lengths: Cards = { "NAXIS1  ": right - left, "NAXIS2  ": bottom - top };
  const kept = header
    .slice(
      0,
      header.findIndex((card) => card.startsWith("END ")),
    )
    .map((card) => {
      const key = card.slice(0, 8);
      return key in lengths ? formatCard(key.trim(), lengths[key]) : card;
    });
  const added = [top, left, height, width].map((value, i) => formatCard(CROP_CARDS[i], value));
  const text = Buffer.from([...kept, ...added, "END".padEnd(CARD)].join(""), "latin1");
  const [planes, rowBytes] = [countOf(shape.slice(0, -2)), (right - left) * type.bytes];
  const data = Buffer.alloc(planes * (bottom - top) * rowBytes);
  for (let plane = 0, at = 0; plane < planes; plane++) {
    for (let row = top; row < bottom; row++, at += rowBytes) {
      data.set(
        file.read(dataStart + ((plane * height + row) * width + left) * type.bytes, rowBytes),
        at,
      );
    }
  }
  return [...padded([text], 0x20), ...padded([data], 0)];
}

/**
 * The file with each image of its frames' size cut to a box, which `boxOf` chooses from the frames'
 * cards and size. Undefined where there is no box, or the file is not plain FITS with one such size.
 */
export function cropFits(
  file: RandomAccess,
  { fileName, extension = "SCI" }: { fileName: string; extension?: string },
  boxOf: (cards: Cards, image: number[]) => Box | undefined,
): Uint8Array | undefined {
  if (!startsWith(file.read(0, CARD), FITS_MAGIC)) return undefined;
  const hdus = [...hdusOf(file, fileName)];
  const images = hdus.filter(({ kind, shape }) => kind === "image" && shape.length > 1);
  const first =
    images.find((hdu) =>
      [hdu.name.toUpperCase(), `${hdus.indexOf(hdu)}`].includes(extension.toUpperCase()),
    ) ?? images[0];
  const isWhole = hdus.every(
    ({ kind, dataStart, size }) => kind !== "compressed-image" && dataStart + size <= file.size,
  );
  if (!first || !isWhole || cropIn(first.cards)) return undefined;
  const image = first.shape.slice(-2);
  const box = boxOf({ ...hdus[0].cards, ...first.cards }, image);
  if (!box) return undefined;
  const parts = hdus.flatMap((hdu) => {
    if (images.includes(hdu) && String(hdu.shape.slice(-2)) === String(image))
      return cropHdu(file, hdu, box);
    const header = Buffer.from(hdu.header.join(""), "latin1");
    return [header, ...padded([file.read(hdu.dataStart, hdu.size)], 0)];
  });
  return Buffer.concat(parts);
}
