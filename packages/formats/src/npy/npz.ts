import { zipSync } from "fflate";
import type { NamedArray } from "../array/named-array.ts";
import type { NumericArray } from "../array/numeric-array.ts";
import { DEFAULT_CONTEXT, openSource, type ReadContext, type Source } from "../source.ts";
import { readZipDirectory } from "../zip/directory.ts";
import { peekEntry, unpackEntry } from "../zip/unpack-entry.ts";
import { readNpyHeader } from "./header.ts";
import { decodeNpy, decodeNpyCharacters, holdsNumbers } from "./read-npy.ts";
import { writeNpy } from "./write-npy.ts";

export interface NpyFile {
  name: string;
  bytes: Uint8Array;
}

/** Enough for any header that NumPy itself loads. */
const PEEKED_BYTES = 16_384;

/** Undefined for other files, the `._` companions that macOS adds among them. */
function arrayNameOf(path: string): string | undefined {
  return /^(?!\._)(.+)\.npy$/i.exec(path.split(/[/\\]/).at(-1) ?? "")?.[1];
}

interface NpzMember extends NamedArray {
  numeric: boolean;
  shape: number[];
  unpack: () => Uint8Array;
}

/** Every member's header is read here, so a pickle is refused even where it is not wanted. */
export function listNpz(bytes: Uint8Array, source: Source): NpzMember[] {
  return readZipDirectory(bytes, source.fileName).flatMap((entry) => {
    const name = arrayNameOf(entry.name);
    const label = `${source.fileName}: ${name ?? entry.name}`;
    source.reserve(entry.size, label);
    if (name === undefined) return [];
    const { descr, shape } = readNpyHeader(peekEntry(entry, PEEKED_BYTES, label), label);
    const unpack = (): Uint8Array => unpackEntry(entry, label);
    const read = (): NumericArray => decodeNpy(unpack(), label, source.reserve);
    const readCharacters = (): NumericArray => decodeNpyCharacters(unpack(), label, source.reserve);
    return [{ name, shape, read, readCharacters, unpack, numeric: holdsNumbers(descr) }];
  });
}

/** The numeric arrays of an archive. Text and records are passed over; pickles are refused. */
export function readNpz(
  bytes: Uint8Array,
  context: ReadContext = DEFAULT_CONTEXT,
): Record<string, NumericArray> {
  const arrays = new Map<string, NumericArray>();
  for (const { name, numeric, read, unpack } of listNpz(bytes, openSource(context))) {
    if (numeric) arrays.set(name, read());
    // Only the checksum tells text from numbers whose header is damaged.
    else unpack();
  }
  return Object.fromEntries(arrays);
}

/** A stored archive with a fixed date, so that equal files give equal bytes. */
export function zipFiles(files: NpyFile[]): Uint8Array {
  const members = Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]));
  return zipSync(members, { level: 0, mtime: new Date(2000, 0, 1, 12) });
}

export function writeNpz(arrays: Record<string, NumericArray>): Uint8Array {
  return zipFiles(
    Object.entries(arrays).map(([name, array]) => ({
      name: `${name}.npy`,
      bytes: writeNpy(array),
    })),
  );
}

/** The `.npy` files of a folder as one NPZ, whatever order they were listed in. */
export function zipNpyFolder(files: NpyFile[]): Uint8Array {
  const arrays = files.filter(({ name }) => arrayNameOf(name) !== undefined);
  return zipFiles(arrays.sort((a, b) => (a.name < b.name ? -1 : 1)));
}
