import { inflateSync } from "node:zlib";
import type { NamedArray } from "../array/named-array.ts";
import { latin1, startsWith, viewOf } from "../bytes.ts";
import { damaged, MOST_PARTS, type Source, unsupported } from "../source.ts";
import { inflating, inflationOptions, PARTIAL } from "../zip/inflation.ts";
import { type MatStream, readElement } from "./elements.ts";
import { readMatrix, readMatrixCharacters, readMatrixHeader } from "./matrix.ts";

const HEADER = 128;
const MATRIX = 14;
const COMPRESSED = 15;
const HDF5_VERSION = 0x0200;

/** Packed bytes that are sure to hold a variable's size and name. */
const PEEKED_BYTES = 2048;

function endianMark(bytes: Uint8Array): string {
  return latin1(bytes.subarray(HEADER - 2, HEADER));
}

/** True also for v7.3, which starts with the same header. Its text is free, so may be anything. */
export function isLevel5(bytes: Uint8Array): boolean {
  if (startsWith(bytes, "MATLAB")) return true;
  return ["\0\x01IM", "\x01\0MI"].includes(latin1(bytes.subarray(HEADER - 4, HEADER)));
}

export function hdf5Refusal(fileName: string): Error {
  return unsupported(
    fileName,
    "is MAT v7.3 or another HDF5 file. In MATLAB, save it with save(name, '-v7'); " +
      "in Python, with numpy.savez.",
  );
}

function variable(name: string, open: () => MatStream, { reserve }: Source): NamedArray {
  return {
    name,
    read: () => readMatrix(open(), reserve),
    readCharacters: () => readMatrixCharacters(open(), reserve),
  };
}

function listPlain(stream: MatStream, source: Source): NamedArray {
  const { name } = readMatrixHeader(stream);
  const label = `${source.fileName}: ${name}`;
  return variable(name, () => ({ ...stream, label }), source);
}

function listCompressed(stream: MatStream, source: Source): NamedArray {
  const { bytes: packed, littleEndian } = stream;
  const start = inflating(stream.label, () =>
    inflateSync(packed.subarray(0, PEEKED_BYTES), PARTIAL),
  );
  const { name } = readMatrixHeader({ ...stream, bytes: start.subarray(8) });
  const label = `${source.fileName}: ${name}`;
  const size = 8 + viewOf(start).getUint32(4, littleEndian);
  source.reserve(Math.max(size, start.length), label);
  const open = (): MatStream => {
    const bytes = inflating(label, () => inflateSync(packed, inflationOptions(packed, size)));
    const { body } = readElement({ bytes, littleEndian, label }, 0);
    return { bytes: body, littleEndian, label };
  };
  return variable(name, open, source);
}

export function listLevel5(bytes: Uint8Array, source: Source): NamedArray[] {
  const { fileName } = source;
  if (startsWith(bytes, "MATLAB 7.3")) throw hdf5Refusal(fileName);
  if (!["IM", "MI"].includes(endianMark(bytes)))
    throw damaged(fileName, "its header is unreadable");
  const littleEndian = endianMark(bytes) === "IM";
  if (viewOf(bytes).getUint16(HEADER - 4, littleEndian) === HDF5_VERSION)
    throw hdf5Refusal(fileName);
  const variables: NamedArray[] = [];
  for (let at = HEADER; at < bytes.length; ) {
    const previous = variables.at(-1)?.name;
    const label = `${fileName}: ${previous ? `the variable after ${previous}` : "a variable"}`;
    if (variables.length === MOST_PARTS)
      throw damaged(fileName, `it has over ${MOST_PARTS} variables`);
    const { type, body, next } = readElement({ bytes, littleEndian, label }, at);
    if (type !== MATRIX && type !== COMPRESSED)
      throw damaged(label, `its type, ${type}, is unknown`);
    const list = type === MATRIX ? listPlain : listCompressed;
    variables.push(list({ bytes: body, littleEndian, label }, source));
    // Compressed elements alone are not padded.
    at = type === MATRIX ? next : at + 8 + body.length;
  }
  return variables;
}
