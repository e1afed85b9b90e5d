// What a file of frames holds, whatever its format.

import { FluxfloorError } from "@fluxfloor/contracts";
import type { NamedArray } from "../array/named-array.ts";
import { startsWith } from "../bytes.ts";
import { FITS_MAGIC, listHdus } from "../fits/hdus.ts";
import type { Cards } from "../fits/header.ts";
import { readImage } from "../fits/read-image.ts";
import { NPY_MAGIC, readNpyHeader } from "../npy/header.ts";
import { listNpz } from "../npy/npz.ts";
import { decodeNpy } from "../npy/read-npy.ts";
import { type Source, unsupported } from "../source.ts";

/** Its name is in upper case. */
export interface StoredImage extends NamedArray {
  shape: number[];
  /** In FITS: the HDU's number, from 0, and its EXTVER. */
  hdu?: number;
  version?: unknown;
  /** In FITS: its cards, over those of the primary HDU. */
  cards?: Cards;
}

export interface ImageFile {
  fileName: string;
  images: StoredImage[];
  /** Whether a value of DQ means that its pixel is not to be used. */
  isBad(flags: number): boolean;
}

export function notFrames(fileName: string, fault: string): FluxfloorError {
  return new FluxfloorError("invalid-frames", `${fileName}: ${fault}`);
}

/** Compares runs of digits as numbers, so that 2 comes before 10. */
export const naturalOrder: (a: string, b: string) => number = new Intl.Collator("en", {
  numeric: true,
}).compare;

/** As corgidrp reads its own DQ. */
const anyFlag = (flags: number): boolean => flags !== 0;
/** JWST's other bits only inform: a jump that the ramp fit has mended leaves a good value. */
const doNotUse = (flags: number): boolean => flags % 2 !== 0;

function openFits(bytes: Uint8Array, { fileName, reserve }: Source): ImageFile {
  const hdus = listHdus(bytes, fileName);
  // An extension has the primary's cards too, but for the sampling and the crop of the primary image.
  const { OVERSAMP, DET_SAMP, FF_ROW0, ...shared } = hdus[0].cards;
  const images = hdus.flatMap((stored, hdu) => {
    const { kind, name, shape, cards } = stored;
    const read: StoredImage["read"] = () => readImage(stored, reserve);
    if (kind === "other") return [];
    return [
      {
        name: name.toUpperCase(),
        shape,
        hdu,
        version: cards.EXTVER,
        cards: { ...shared, ...cards },
        read,
      },
    ];
  });
  const isWebb = hdus.some(({ cards }) => String(cards.TELESCOP).toUpperCase() === "JWST");
  return { fileName, images, isBad: isWebb ? doNotUse : anyFlag };
}

export function openImages(bytes: Uint8Array, source: Source): ImageFile {
  const { fileName, reserve } = source;
  if (startsWith(bytes, FITS_MAGIC)) return openFits(bytes, source);
  if (startsWith(bytes, NPY_MAGIC)) {
    const { shape } = readNpyHeader(bytes, fileName);
    const read: StoredImage["read"] = () => decodeNpy(bytes, fileName, reserve);
    return { fileName, images: [{ name: "", shape, read }], isBad: anyFlag };
  }
  if (startsWith(bytes, "PK")) {
    const images = listNpz(bytes, source)
      .filter(({ numeric }) => numeric)
      .map(({ name, shape, read }) => ({ name: name.toUpperCase(), shape, read }))
      .sort((a, b) => naturalOrder(a.name, b.name));
    return { fileName, images, isBad: anyFlag };
  }
  throw unsupported(fileName, "is neither FITS nor NPY nor NPZ. Save the frames as one of those.");
}
