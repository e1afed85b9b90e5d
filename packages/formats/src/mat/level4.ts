import type { FloatArray } from "@fluxfloor/contracts";
import { ELEMENT_TYPES, type ElementType, growthOf, readElements } from "../array/elements.ts";
import type { NamedArray } from "../array/named-array.ts";
import type { NumericArray } from "../array/numeric-array.ts";
import { fromFortranOrder } from "../array/strided.ts";
import { latin1, viewOf } from "../bytes.ts";
import { damaged, MOST_PARTS, type Source } from "../source.ts";
import { notNumeric } from "./matrix.ts";

const HEADER = 20;
const STORAGE_CODES = ["f8", "f4", "i4", "i2", "u2", "u1"];

interface Level4Header {
  name: string;
  type: ElementType;
  littleEndian: boolean;
  /** 0 for numbers, 1 for text, 2 for a sparse matrix. */
  form: number;
  shape: [number, number];
  parts: number;
  dataOffset: number;
}

/** Five integers, then a name. The decimal digits of the first are byte order, 0, type and form. */
function readHeader(bytes: Uint8Array, at: number): Level4Header | undefined {
  if (at + HEADER > bytes.length) return undefined;
  const view = viewOf(bytes);
  const littleEndian = view.getUint32(at, true) < 100;
  const [code, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((field) =>
    view.getUint32(at + field, littleEndian),
  );
  const digits = littleEndian ? code : code - 1000;
  const type = ELEMENT_TYPES[STORAGE_CODES[Math.floor(digits / 10)]];
  const name = latin1(bytes.subarray(at + HEADER, at + HEADER + Math.min(nameLength, 256)));
  if (!type || digits % 10 > 2 || imaginary > 1 || !/^\w+\0$/.test(name)) return undefined;
  return {
    name: name.slice(0, -1),
    type,
    littleEndian,
    form: digits % 10,
    shape: [rows, columns],
    parts: 1 + imaginary,
    dataOffset: at + HEADER + nameLength,
  };
}

/** MATLAB's -v4 has no magic number, so a first header that makes sense has to do. */
export function isLevel4(bytes: Uint8Array): boolean {
  return readHeader(bytes, 0) !== undefined;
}

export function listLevel4(bytes: Uint8Array, { fileName, reserve }: Source): NamedArray[] {
  const variables: NamedArray[] = [];
  for (let at = 0; at < bytes.length; ) {
    const header = variables.length < MOST_PARTS ? readHeader(bytes, at) : undefined;
    if (!header) throw damaged(fileName, `the variable at byte ${at} is unreadable`);
    const { name, type, littleEndian, form, shape, parts, dataOffset } = header;
    const label = `${fileName}: ${name}`;
    const count = shape[0] * shape[1];
    at = dataOffset + parts * count * type.bytes;
    if (at > bytes.length) throw damaged(label, "its header claims more values than follow");
    const readPart = (part: number): FloatArray => {
      reserve(count * growthOf(type), label);
      const offset = dataOffset + part * count * type.bytes;
      return readElements(viewOf(bytes), { type, littleEndian, count, offset });
    };
    const read = (): NumericArray => {
      if (form !== 0) throw notNumeric(label, form === 1 ? "text" : "sparse");
      const imaginary = parts === 2 ? { imaginary: readPart(1) } : {};
      return fromFortranOrder({ shape, data: readPart(0), ...imaginary });
    };
    variables.push({ name, read });
  }
  return variables;
}
