import { ELEMENT_TYPES, type ElementType } from "../array/elements.ts";
import { countOf, describeShape, MOST_AXES } from "../array/numeric-array.ts";
import { roundUp, startsWith } from "../bytes.ts";
import { damaged, MOST_PARTS, unsupported } from "../source.ts";
import { BLOCK, CARD } from "./cards.ts";
import { type Cards, countCard, numberCard, readHeader } from "./header.ts";

export const FITS_MAGIC = "SIMPLE  =";

/** A header and data unit whose data are not decoded yet. */
export interface StoredHdu {
  name: string;
  label: string;
  kind: "image" | "compressed-image" | "other";
  cards: Cards;
  type: ElementType;
  /** Slowest axis first: the reverse of NAXIS1, NAXIS2, … */
  shape: number[];
  data: Uint8Array;
}

const BITPIX_TYPES = new Map([
  [8, ELEMENT_TYPES.u1],
  [16, ELEMENT_TYPES.i2],
  [32, ELEMENT_TYPES.i4],
  [64, ELEMENT_TYPES.i8],
  [-32, ELEMENT_TYPES.f4],
  [-64, ELEMENT_TYPES.f8],
]);

function kindOf(cards: Cards, count: number): StoredHdu["kind"] {
  if (cards.ZIMAGE === true && count > 0) return "compressed-image";
  const isImage = (cards.XTENSION ?? "IMAGE") === "IMAGE" && cards.GROUPS !== true;
  return isImage && count > 0 ? "image" : "other";
}

/** The layout of the data, or with the prefix Z that of the image which they hold compressed. */
function layoutOf(cards: Cards, prefix: string, label: string): Pick<StoredHdu, "type" | "shape"> {
  const bits = numberCard(cards, `${prefix}BITPIX`, label);
  const type = BITPIX_TYPES.get(bits);
  if (!type) throw damaged(label, `${prefix}BITPIX is ${bits}, which FITS does not have`);
  const axes = countCard(cards, `${prefix}NAXIS`, label);
  if (axes > MOST_AXES) throw damaged(label, `its header claims ${axes} axes`);
  const length = (i: number): number => countCard(cards, `${prefix}NAXIS${axes - i}`, label);
  return { type, shape: Array.from({ length: axes }, (_, i) => length(i)) };
}

/** All but its data, whose size in bytes follows the FITS standard 4.0, §4.4.1 and §6. */
export function describeHdu(
  cards: Cards,
  index: number,
  fileName: string,
): Omit<StoredHdu, "data"> & { size: number } {
  const name = String(cards.EXTNAME ?? (index === 0 ? "PRIMARY" : "")).trim();
  const label = `${fileName}: ${name || `HDU ${index}`}`;
  const { type, shape } = layoutOf(cards, "", label);
  const count =
    shape.length === 0 ? 0 : countOf(cards.GROUPS === true ? shape.slice(0, -1) : shape);
  const kind = kindOf(cards, count);
  const groups = kind === "image" ? 1 : countCard(cards, "GCOUNT", label, 1);
  const size = type.bytes * groups * (countCard(cards, "PCOUNT", label, 0) + count);
  const layout = kind === "compressed-image" ? layoutOf(cards, "Z", label) : { type, shape };
  return { name, label, kind, cards, ...layout, size };
}

function readHdu(
  bytes: Uint8Array,
  start: number,
  index: number,
  fileName: string,
): [StoredHdu, number] {
  const { cards, dataStart } = readHeader(bytes, start, `${fileName}: HDU ${index}`);
  const { size, ...hdu } = describeHdu(cards, index, fileName);
  const data = bytes.subarray(dataStart, dataStart + size);
  if (data.length !== size) {
    const claim = `${describeShape(hdu.shape)} values, or ${size} bytes`;
    throw damaged(hdu.label, `its header claims ${claim}, but ${data.length} follow`);
  }
  return [{ ...hdu, data }, dataStart + roundUp(size, BLOCK)];
}

/**
 * Whole blocks of any content may follow the last HDU (§3.5). They are told from the data of a
 * header that claims too few by the padding before them, and from a damaged or second header by
 * their second card.
 */
function areSpecialRecords(bytes: Uint8Array, start: number, { data }: StoredHdu): boolean {
  const padding = bytes.subarray(data.byteOffset - bytes.byteOffset + data.length, start);
  return (
    (bytes.length - start) % BLOCK === 0 &&
    padding.every((byte) => byte === 0 || byte === 0x20) &&
    !startsWith(bytes.subarray(start + CARD), "BITPIX")
  );
}

export function listHdus(bytes: Uint8Array, fileName: string): StoredHdu[] {
  if (!startsWith(bytes, FITS_MAGIC)) {
    throw unsupported(fileName, "is not a FITS file. Save it as FITS, gzipped or not.");
  }
  const hdus: StoredHdu[] = [];
  let start = 0;
  do {
    if (hdus.length === MOST_PARTS) throw damaged(fileName, `it has over ${MOST_PARTS} HDUs`);
    const [hdu, next] = readHdu(bytes, start, hdus.length, fileName);
    hdus.push(hdu);
    start = next;
  } while (startsWith(bytes.subarray(start), "XTENSION="));
  const last = hdus[hdus.length - 1];
  if (bytes.subarray(start).some((byte) => byte > 0x20) && !areSpecialRecords(bytes, start, last)) {
    throw damaged(last.label, "more data follow than its header accounts for");
  }
  return hdus;
}
