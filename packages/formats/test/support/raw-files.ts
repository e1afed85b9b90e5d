// Files put together byte by byte from their specifications, for what the writers never write.
import { crc32, deflateRawSync, deflateSync } from "node:zlib";
import type { NumericArray } from "../../src/index.ts";

function littleEndian(...fields: [bytes: number, value: number][]): Buffer {
  const parts = fields.map(([size, value]) => {
    const part = Buffer.alloc(8);
    part.writeBigUInt64LE(BigInt(value));
    return part.subarray(0, size);
  });
  return Buffer.concat(parts);
}

function padded(bytes: Buffer, multiple: number, fill = 0): Buffer {
  return Buffer.concat([
    bytes,
    Buffer.alloc((multiple - (bytes.length % multiple)) % multiple, fill),
  ]);
}

export function rawNpy(descr: string, shape: string, hex: string, fortran = false): Buffer {
  const type = descr.startsWith("[") ? descr : `'${descr}'`;
  const header = `{'descr': ${type}, 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape})}\n`;
  const magic = Buffer.from("\x93NUMPY\x02\x00", "latin1");
  const parts = [
    magic,
    littleEndian([4, header.length]),
    Buffer.from(header),
    Buffer.from(hex, "hex"),
  ];
  return Buffer.concat(parts);
}

/** One deflated member, with every size and offset in zip64 fields. */
export function rawZip64(name: string, content: Uint8Array, claimed = content.length): Buffer {
  const packed = deflateRawSync(content);
  const all = 0xffffffff;
  const extra = littleEndian([2, 1], [2, 24], [8, claimed], [8, packed.length], [8, 0]);
  const common = littleEndian(
    [2, 45],
    [2, 0],
    [2, 8],
    [4, 0],
    [4, crc32(content)],
    [4, all],
    [4, all],
    [2, name.length],
    [2, extra.length],
  );
  const local = Buffer.concat([
    littleEndian([4, 0x04034b50]),
    common,
    Buffer.from(name),
    extra,
    packed,
  ]);
  const central = Buffer.concat([
    littleEndian([4, 0x02014b50], [2, 45]),
    common,
    littleEndian([6, 0], [4, 0], [4, all]),
    Buffer.from(name),
    extra,
  ]);
  return Buffer.concat([
    local,
    central,
    littleEndian(
      [4, 0x06064b50],
      [8, 44],
      [4, 0],
      [8, 0],
      [8, 1],
      [8, 1],
      [8, central.length],
      [8, local.length],
    ),
    littleEndian([4, 0x07064b50], [4, 0], [8, local.length + central.length], [4, 1]),
    littleEndian([4, 0x06054b50], [4, 0], [4, all], [4, all], [4, all], [2, 0]),
  ]);
}

/** Each card's value is the text that stands in the file. */
export function rawHdu(cards: Record<string, string | number>, hex = ""): Buffer {
  const lines = Object.entries(cards).map(([key, value]) =>
    `${key.padEnd(8)}= ${value}`.padEnd(80),
  );
  const header = padded(Buffer.from(`${lines.join("")}END`), 2880, 0x20);
  return Buffer.concat([header, padded(Buffer.from(hex, "hex"), 2880)]);
}

/** Moves the axes so that the new axis i is the old `order[i]`, one index at a time. */
export function transpose(array: NumericArray, order: number[]): NumericArray {
  const shape = order.map((axis) => array.shape[axis]);
  const move = (part: ArrayLike<number>): Float64Array =>
    Float64Array.from(part, (_, flat) => {
      const index: number[] = [];
      let rest = flat;
      for (let axis = shape.length - 1; axis >= 0; axis--) {
        index[order[axis]] = rest % shape[axis];
        rest = Math.floor(rest / shape[axis]);
      }
      return part[index.reduce((offset, i, axis) => offset * array.shape[axis] + i, 0)];
    });
  return {
    shape,
    data: move(array.data),
    ...(array.imaginary && { imaginary: move(array.imaginary) }),
  };
}

interface MatStyle {
  bigEndian?: boolean;
  compressed?: boolean;
  /** Class numbers for variables that are not to be doubles. */
  classes?: Record<string, number>;
}

function words(values: number[], bigEndian?: boolean): Buffer {
  const bytes = Buffer.from(Uint32Array.from(values).buffer);
  return bigEndian ? bytes.swap32() : bytes;
}

function columnMajorDoubles(array: NumericArray, bigEndian?: boolean): Buffer[] {
  const { data, imaginary } = transpose(array, [...array.shape.keys()].reverse());
  const parts = (imaginary ? [data, imaginary] : [data]).map((part) => Buffer.from(part.buffer));
  return parts.map((part) => (bigEndian ? part.swap64() : part));
}

export function rawMat(arrays: Record<string, NumericArray>, style: MatStyle = {}): Buffer {
  const { bigEndian, compressed, classes } = style;
  const element = (type: number, body: Buffer): Buffer => {
    const tag =
      body.length > 4 || body.length === 0 ? [type, body.length] : [type + body.length * 0x10000];
    return padded(Buffer.concat([words(tag, bigEndian), body]), 8);
  };
  const variables = Object.entries(arrays).map(([name, array]) => {
    const flags = (classes?.[name] ?? 6) + (array.imaginary ? 0x800 : 0);
    const body = [
      element(6, words([flags, 0], bigEndian)),
      element(5, words([1, 1, ...array.shape].slice(Math.min(2, array.shape.length)), bigEndian)),
      element(1, Buffer.from(name)),
      ...columnMajorDoubles(array, bigEndian).map((part) => element(9, part)),
    ];
    const matrix = element(14, Buffer.concat(body));
    const packed = deflateSync(matrix);
    return compressed ? Buffer.concat([words([15, packed.length], bigEndian), packed]) : matrix;
  });
  const header = "MATLAB 5.0 MAT-file".padEnd(124) + (bigEndian ? "\x01\0MI" : "\0\x01IM");
  return Buffer.concat([Buffer.from(header), ...variables]);
}

export function rawMat4(arrays: Record<string, NumericArray>, bigEndian: boolean): Buffer {
  const variables = Object.entries(arrays).flatMap(([name, array]) => {
    const shape = [1, 1, ...array.shape].slice(-2);
    const header = [bigEndian ? 1000 : 0, ...shape, array.imaginary ? 1 : 0, name.length + 1];
    return [
      words(header, bigEndian),
      Buffer.from(`${name}\0`),
      ...columnMajorDoubles(array, bigEndian),
    ];
  });
  return Buffer.concat(variables);
}
