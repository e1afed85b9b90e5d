import { ELEMENT_TYPES, type ElementType, growthOf, readElements } from "../array/elements.ts";
import { countOf, describeShape, type NumericArray } from "../array/numeric-array.ts";
import { fromFortranOrder } from "../array/strided.ts";
import { viewOf } from "../bytes.ts";
import {
  DEFAULT_CONTEXT,
  damaged,
  openSource,
  type ReadContext,
  type Reserve,
  unsupported,
} from "../source.ts";
import { readNpyHeader } from "./header.ts";

interface NpyType {
  type: ElementType;
  parts: 1 | 2;
  littleEndian: boolean;
}

function parseDescr(descr: string): NpyType | undefined {
  const match = /^([<>|=]?)([biufc])(\d+)$/.exec(descr);
  if (!match) return undefined;
  const [, order, kind, size] = match;
  const type = ELEMENT_TYPES[kind === "c" ? `f${Number(size) / 2}` : kind + size];
  return type && { type, parts: kind === "c" ? 2 : 1, littleEndian: order !== ">" };
}

/** False for text, dates and records. */
export function holdsNumbers(descr: string): boolean {
  return /^[<>|=]?[biufc]\d+$/.test(descr);
}

export function decodeNpy(bytes: Uint8Array, label: string, reserve: Reserve): NumericArray {
  const { descr, fortranOrder, shape, dataOffset } = readNpyHeader(bytes, label);
  const parsed = parseDescr(descr);
  if (!parsed) {
    throw unsupported(
      label,
      `has the type ${descr.slice(0, 60)}, which cannot be read as numbers. ` +
        "Save it as float64 or complex128.",
    );
  }
  const { type, parts, littleEndian } = parsed;
  const count = countOf(shape);
  const step = parts * type.bytes;
  const held = bytes.length - dataOffset;
  if (count * step !== held) {
    const claim = `${describeShape(shape)} of ${descr}, or ${count * step} bytes`;
    throw damaged(label, `its header claims ${claim}, but ${held} follow`);
  }
  reserve(count * parts * growthOf(type), label);
  const run = { type, littleEndian, count, step, offset: dataOffset };
  const array: NumericArray = { shape, data: readElements(viewOf(bytes), run) };
  if (parts === 2) {
    array.imaginary = readElements(viewOf(bytes), { ...run, offset: dataOffset + type.bytes });
  }
  return fortranOrder ? fromFortranOrder(array) : array;
}

/** The character codes of an array of text, a row for each. Any other array is read as numbers. */
export function decodeNpyCharacters(
  bytes: Uint8Array,
  label: string,
  reserve: Reserve,
): NumericArray {
  const { descr, shape, dataOffset } = readNpyHeader(bytes, label);
  const [, order, kind, width] = /^([<>|=]?)([US])(\d+)$/.exec(descr) ?? [];
  if (!kind) return decodeNpy(bytes, label, reserve);
  const type = kind === "U" ? ELEMENT_TYPES.u4 : ELEMENT_TYPES.u1;
  const count = countOf(shape) * Number(width);
  if (count * type.bytes !== bytes.length - dataOffset)
    throw damaged(label, "its text is cut short");
  reserve(count * growthOf(type), label);
  const run = { type, littleEndian: order !== ">", count, offset: dataOffset };
  return { shape: [countOf(shape), Number(width)], data: readElements(viewOf(bytes), run) };
}

export function readNpy(bytes: Uint8Array, context: ReadContext = DEFAULT_CONTEXT): NumericArray {
  return decodeNpy(bytes, context.fileName, openSource(context).reserve);
}
