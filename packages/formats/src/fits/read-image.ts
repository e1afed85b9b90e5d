import { ELEMENT_TYPES, type ElementType, growthOf, readElements } from "../array/elements.ts";
import { countOf, type NumericArray } from "../array/numeric-array.ts";
import { viewOf } from "../bytes.ts";
import type { Reserve } from "../source.ts";
import type { StoredHdu } from "./hdus.ts";
import { numberCard } from "./header.ts";
import { readTiles } from "./read-tiles.ts";

/** Reads physical values: BZERO + BSCALE · stored, and NaN for an integer that equals BLANK. */
function physicalType({ cards, type, label }: StoredHdu): ElementType {
  const scale = numberCard(cards, "BSCALE", label, 1);
  const zero = numberCard(cards, "BZERO", label, 0);
  const hasBlank = Number(cards.BITPIX) > 0 && "BLANK" in cards;
  const blank = hasBlank ? numberCard(cards, "BLANK", label) : undefined;
  const unscaled = scale === 1 && zero === 0;
  if (unscaled && !hasBlank) return type;
  if (type === ELEMENT_TYPES.i8 && scale === 1 && Number.isInteger(zero)) {
    // Unsigned values are stored less 2⁶³, where doubles are 1024 apart: add before rounding.
    const offset = BigInt(zero);
    const read = (view: DataView, at: number): number => {
      const stored = view.getBigInt64(at);
      return Number(stored) === blank && isBlank64(stored) ? Number.NaN : Number(stored + offset);
    };
    return { ...type, read };
  }
  const read = (view: DataView, at: number): number => {
    const stored = type.read(view, at, false);
    return stored === blank ? Number.NaN : zero + scale * stored;
  };
  return { bytes: type.bytes, single: type.single && unscaled, read };
}

/** A BLANK near ±2⁶³ is parsed to a double that many integers share. It means the extreme one. */
function isBlank64(stored: bigint): boolean {
  const rounded = BigInt(Number(stored));
  return stored === (rounded === 2n ** 63n ? rounded - 1n : rounded);
}

export function readImage(hdu: StoredHdu, reserve: Reserve): NumericArray {
  const { kind, shape, data, label } = hdu;
  if (kind === "compressed-image") return readTiles(hdu, reserve);
  const type = physicalType(hdu);
  const count = countOf(shape);
  reserve(count * growthOf(type), label);
  return {
    shape,
    data: readElements(viewOf(data), { type, count, littleEndian: false, offset: 0 }),
  };
}
