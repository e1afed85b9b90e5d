import { viewOf } from "../bytes.ts";
import { damaged, MOST_PARTS } from "../source.ts";

export interface ZipEntry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packed: Uint8Array;
}

// Signatures and offsets are those of PKWARE's APPNOTE.TXT, section 4.3.
const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const END_RECORD = 0x06054b50;
const ZIP64_END_RECORD = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const SEE_ZIP64 = 0xffffffff;

function getSize(view: DataView, offset: number): number {
  return Number(view.getBigUint64(offset, true));
}

function hasRecord(view: DataView, offset: number, signature: number, length: number): boolean {
  if (offset < 0 || offset + length > view.byteLength) return false;
  return view.getUint32(offset, true) === signature;
}

function findDirectory(view: DataView, label: string): { count: number; offset: number } {
  const earliest = Math.max(0, view.byteLength - 22 - 0xffff);
  let end = view.byteLength - 22;
  while (end >= earliest && !hasRecord(view, end, END_RECORD, 22)) end--;
  if (end < earliest) throw damaged(label, "the archive's directory is missing from its end");
  if (!hasRecord(view, end - 20, ZIP64_LOCATOR, 20)) {
    return { count: view.getUint16(end + 10, true), offset: view.getUint32(end + 16, true) };
  }
  const record = getSize(view, end - 12);
  if (!hasRecord(view, record, ZIP64_END_RECORD, 56)) {
    throw damaged(label, "the archive's zip64 directory is missing");
  }
  return { count: getSize(view, record + 32), offset: getSize(view, record + 48) };
}

/** Replaces each saturated 32-bit field by the next value of the zip64 extra field. */
function widen(fields: number[], extra: DataView): number[] {
  let at = 0;
  while (at + 4 <= extra.byteLength && extra.getUint16(at, true) !== 1) {
    at += 4 + extra.getUint16(at + 2, true);
  }
  at += 4;
  return fields.map((field) => {
    if (field !== SEE_ZIP64 || at + 8 > extra.byteLength) return field;
    at += 8;
    return getSize(extra, at - 8);
  });
}

function readEntry(bytes: Uint8Array, at: number, label: string): [ZipEntry, number] {
  const view = viewOf(bytes);
  if (!hasRecord(view, at, CENTRAL_HEADER, 46)) {
    throw damaged(label, "the archive's directory is unreadable");
  }
  const nameEnd = at + 46 + view.getUint16(at + 28, true);
  const extraEnd = nameEnd + view.getUint16(at + 30, true);
  const name = new TextDecoder().decode(bytes.subarray(at + 46, nameEnd));
  const [size, packedSize, local] = widen(
    [24, 20, 42].map((field) => view.getUint32(at + field, true)),
    viewOf(bytes.subarray(nameEnd, extraEnd)),
  );
  if (!hasRecord(view, local, LOCAL_HEADER, 30)) {
    throw damaged(label, `${name} is not where the archive's directory puts it`);
  }
  const localNameEnd = local + 30 + view.getUint16(local + 26, true);
  // No checksum covers a name, and a damaged one would make an optional array vanish.
  if (new TextDecoder().decode(bytes.subarray(local + 30, localNameEnd)) !== name) {
    throw damaged(label, `${name} has another name in its own header`);
  }
  const start = localNameEnd + view.getUint16(local + 28, true);
  if (start + packedSize > bytes.length) {
    throw damaged(label, `${name} claims ${packedSize} bytes, more than the archive has left`);
  }
  const entry = {
    name,
    encrypted: (view.getUint16(at + 8, true) & 1) === 1,
    method: view.getUint16(at + 10, true),
    crc: view.getUint32(at + 16, true),
    size,
    packed: bytes.subarray(start, start + packedSize),
  };
  return [entry, extraEnd + view.getUint16(at + 32, true)];
}

/** Lists an archive without unpacking any of it. */
export function readZipDirectory(bytes: Uint8Array, label: string): ZipEntry[] {
  const view = viewOf(bytes);
  const { count, offset } = findDirectory(view, label);
  if (count > MOST_PARTS) throw damaged(label, `the archive claims ${count} members`);
  const entries: ZipEntry[] = [];
  let at = offset;
  while (entries.length < count) {
    const [entry, next] = readEntry(bytes, at, label);
    entries.push(entry);
    at = next;
  }
  if (hasRecord(view, at, CENTRAL_HEADER, 46)) {
    throw damaged(label, `the archive lists more than the ${count} members that it claims`);
  }
  return entries;
}
