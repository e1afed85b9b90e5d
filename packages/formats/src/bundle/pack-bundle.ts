import { bytesOf, roundUp, viewOf } from "../bytes.ts";
import { ALIGNMENT, ARRAY_TYPES, type BundledArray, MAGIC, PREAMBLE, VERSION } from "./layout.ts";

interface DataSection {
  arrays: { array: BundledArray; offset: number }[];
  byteLength: number;
}

function encodeObject(value: object, data: DataSection): unknown {
  for (const [type, arrayType] of ARRAY_TYPES) {
    if (!(value instanceof arrayType)) continue;
    const offset = data.byteLength;
    data.arrays.push({ array: value, offset });
    data.byteLength += roundUp(value.byteLength, ALIGNMENT);
    return { $array: [type, offset, value.length] };
  }
  if (Array.isArray(value)) return value.map((item) => encode(item, data));
  const kind = Object.prototype.toString.call(value);
  if (kind !== "[object Object]") throw new TypeError(`A bundle cannot hold an ${kind}.`);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, item]) => [key.startsWith("$") ? `$${key}` : key, encode(item, data)]),
  );
}

function encode(value: unknown, data: DataSection): unknown {
  if (value === null || value === undefined) return null;
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "object") return encodeObject(value, data);
  if (typeof value !== "number") throw new TypeError(`A bundle cannot hold a ${typeof value}.`);
  if (Object.is(value, -0)) return { $number: "-0" };
  return Number.isFinite(value) ? value : { $number: String(value) };
}

/** The sign and payload of a NaN depend on the program and the processor that made it. */
function unifyNaNs(array: BundledArray, copy: DataView): void {
  if (!array.includes(Number.NaN)) return;
  if (array instanceof Float32Array) {
    for (let i = 0; i < array.length; i++) {
      if (Number.isNaN(array[i])) copy.setUint32(4 * i, 0x7fc00000, true);
    }
  } else if (array instanceof Float64Array) {
    for (let i = 0; i < array.length; i++) {
      if (Number.isNaN(array[i])) copy.setBigUint64(8 * i, 0x7ff8000000000000n, true);
    }
  }
}

/** See layout.ts for the format. */
export function packBundle(
  value: unknown,
  zeroedBytes = (length: number): Uint8Array => new Uint8Array(length),
): Uint8Array {
  const data: DataSection = { arrays: [], byteLength: 0 };
  const encoder = new TextEncoder();
  const header = encoder.encode(JSON.stringify(encode(value, data)));
  const dataStart = roundUp(PREAMBLE + header.length, ALIGNMENT);
  const bytes = zeroedBytes(dataStart + data.byteLength);
  bytes.set(encoder.encode(MAGIC));
  viewOf(bytes).setUint32(8, VERSION, true);
  viewOf(bytes).setUint32(12, header.length, true);
  bytes.set(header, PREAMBLE);
  for (const { array, offset } of data.arrays) {
    const copy = bytes.subarray(dataStart + offset);
    copy.set(bytesOf(array));
    unifyNaNs(array, viewOf(copy));
  }
  return bytes;
}
