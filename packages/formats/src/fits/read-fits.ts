import type { NumericArray } from "../array/numeric-array.ts";
import { gunzipIfPacked } from "../gzip/gunzip.ts";
import { DEFAULT_CONTEXT, openSource, type ReadContext } from "../source.ts";
import { listHdus } from "./hdus.ts";
import type { Cards } from "./header.ts";
import { readImage } from "./read-image.ts";

export interface FitsHdu {
  /** EXTNAME. Without one, `PRIMARY` for the first HDU and empty for the others. */
  name: string;
  /** By keyword, in upper case. */
  cards: Cards;
  /** Physical values, slowest axis first. Absent for a table, or a header alone. */
  array?: NumericArray;
}

/** Every HDU of a FITS file, gzipped or not. */
export function readFits(bytes: Uint8Array, context: ReadContext = DEFAULT_CONTEXT): FitsHdu[] {
  const source = openSource(context);
  return listHdus(gunzipIfPacked(bytes, source), source.fileName).map((hdu) => {
    const { name, cards, kind } = hdu;
    return kind === "other"
      ? { name, cards }
      : { name, cards, array: readImage(hdu, source.reserve) };
  });
}
