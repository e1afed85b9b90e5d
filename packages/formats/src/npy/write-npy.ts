import { assertConsistent, type NumericArray } from "../array/numeric-array.ts";
import { codesOf } from "../array/text.ts";
import { bytesOf, roundUp, viewOf } from "../bytes.ts";
import { NPY_MAGIC } from "./header.ts";

const PREAMBLE = 10;

function withHeader(descr: string, shape: number[], payload: Uint8Array): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const dataOffset = roundUp(PREAMBLE + dictionary.length + 1, 64);
  const header = `${NPY_MAGIC}\x01\0\0\0${dictionary}`.padEnd(dataOffset - 1);
  const bytes = new Uint8Array(dataOffset + payload.length);
  bytes.set(Array.from(`${header}\n`, (character) => character.charCodeAt(0)));
  viewOf(bytes).setUint16(8, dataOffset - PREAMBLE, true);
  bytes.set(payload, dataOffset);
  return bytes;
}

export function writeNpy(array: NumericArray): Uint8Array {
  assertConsistent(array);
  const { shape, data, imaginary } = array;
  if (!imaginary) return withHeader(`<f${data.BYTES_PER_ELEMENT}`, shape, bytesOf(data));
  const single = data instanceof Float32Array && imaginary instanceof Float32Array;
  const pairs = single ? new Float32Array(2 * data.length) : new Float64Array(2 * data.length);
  for (let i = 0; i < data.length; i++) {
    pairs[2 * i] = data[i];
    pairs[2 * i + 1] = imaginary[i];
  }
  return withHeader(single ? "<c8" : "<c16", shape, bytesOf(pairs));
}

/** As booleans, so that NumPy can index images with it. */
export function writeNpyMask(shape: number[], mask: Uint8Array): Uint8Array {
  return withHeader("|b1", shape, mask);
}

export function writeNpyTexts(texts: string[]): Uint8Array {
  const { shape, data } = codesOf(texts);
  return withHeader(`<U${shape[1]}`, [shape[0]], bytesOf(Uint32Array.from(data)));
}
