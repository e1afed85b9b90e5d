/**
 * A bundle is the stored form of a tree of JSON values and typed arrays. Little-endian:
 *
 *     bytes 0–7    "FLUXBNDL"
 *     bytes 8–11   the version, uint32
 *     bytes 12–15  the header's length in bytes, uint32
 *     header       the tree as JSON in UTF-8, then zeros up to a multiple of 8
 *     data         the arrays in the header's order, each padded with zeros to a multiple of 8
 *
 * In the header, `{"$array": [type, offset, length]}` stands for a typed array, with its offset in
 * bytes from the start of the data and its length in elements. `{"$number": text}` stands for NaN,
 * an infinity or −0. A key of the tree's own that starts with `$` gets a second one.
 *
 * Bundles are hashed, so equal trees give equal bytes: keys are sorted, undefined properties are
 * left out, and every NaN in an array has the same bits.
 */
export const MAGIC = "FLUXBNDL";
export const VERSION = 1;
export const PREAMBLE = 16;
export const ALIGNMENT = 8;

export type BundledArray = Float32Array | Float64Array | Uint8Array | Int32Array | Uint32Array;

interface ArrayType {
  BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): BundledArray;
}

export const ARRAY_TYPES = new Map<string, ArrayType>([
  ["f32", Float32Array],
  ["f64", Float64Array],
  ["u8", Uint8Array],
  ["i32", Int32Array],
  ["u32", Uint32Array],
]);
