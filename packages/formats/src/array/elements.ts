import type { FloatArray } from "@fluxfloor/contracts";

export interface ElementType {
  bytes: number;
  /** Whether single precision holds every value of the type. */
  single: boolean;
  read: (view: DataView, offset: number, littleEndian: boolean) => number;
}

function readHalf(view: DataView, offset: number, littleEndian: boolean): number {
  const bits = view.getUint16(offset, littleEndian);
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** By NumPy's codes: the kind, then the size in bytes. */
export const ELEMENT_TYPES: Record<string, ElementType> = {
  b1: { bytes: 1, single: true, read: (view, at) => (view.getUint8(at) ? 1 : 0) },
  i1: { bytes: 1, single: true, read: (view, at) => view.getInt8(at) },
  u1: { bytes: 1, single: true, read: (view, at) => view.getUint8(at) },
  i2: { bytes: 2, single: true, read: (view, at, little) => view.getInt16(at, little) },
  u2: { bytes: 2, single: true, read: (view, at, little) => view.getUint16(at, little) },
  i4: { bytes: 4, single: false, read: (view, at, little) => view.getInt32(at, little) },
  u4: { bytes: 4, single: false, read: (view, at, little) => view.getUint32(at, little) },
  i8: { bytes: 8, single: false, read: (view, at, little) => Number(view.getBigInt64(at, little)) },
  u8: {
    bytes: 8,
    single: false,
    read: (view, at, little) => Number(view.getBigUint64(at, little)),
  },
  f2: { bytes: 2, single: true, read: readHalf },
  f4: { bytes: 4, single: true, read: (view, at, little) => view.getFloat32(at, little) },
  f8: { bytes: 8, single: false, read: (view, at, little) => view.getFloat64(at, little) },
};

/** By how many bytes each value grows when it is decoded, which the unpack limit counts. */
export function growthOf(type: ElementType): number {
  return Math.max(0, (type.single ? 4 : 8) - type.bytes);
}

export interface ElementRun {
  type: ElementType;
  littleEndian: boolean;
  count: number;
  offset: number;
  /** Bytes from one value to the next. Default: the size of one. */
  step?: number;
}

export function readElements(view: DataView, run: ElementRun): FloatArray {
  const { type, littleEndian, count, offset, step = type.bytes } = run;
  const values = type.single ? new Float32Array(count) : new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = type.read(view, offset + i * step, littleEndian);
  return values;
}
