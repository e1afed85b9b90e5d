import { roundUp, startsWith, viewOf } from "../bytes.ts";
import { damaged, unsupported } from "../source.ts";
import { ALIGNMENT, ARRAY_TYPES, type BundledArray, MAGIC, PREAMBLE, VERSION } from "./layout.ts";

const LABEL = "A stored bundle";

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function viewArray(reference: unknown, data: Uint8Array): BundledArray {
  const [type, offset, length] = Array.isArray(reference) ? reference : [];
  const arrayType = ARRAY_TYPES.get(type);
  if (!arrayType || !isCount(offset) || !isCount(length) || offset % ALIGNMENT !== 0) {
    throw damaged(LABEL, "its header describes an array wrongly");
  }
  if (offset + length * arrayType.BYTES_PER_ELEMENT > data.length) {
    throw damaged(LABEL, "it ends inside an array");
  }
  return new arrayType(data.buffer, data.byteOffset + offset, length);
}

function decode(node: unknown, data: Uint8Array): unknown {
  if (node === null || typeof node !== "object") return node;
  if (Array.isArray(node)) return node.map((item) => decode(item, data));
  if ("$array" in node) return viewArray(node.$array, data);
  if ("$number" in node) return Number(node.$number);
  return Object.fromEntries(
    Object.entries(node).map(([key, item]) => [key.replace(/^\$/, ""), decode(item, data)]),
  );
}

function parseHeader(header: Uint8Array): unknown {
  try {
    // Copied, as not every TextDecoder takes shared memory.
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array(header)));
  } catch {
    throw damaged(LABEL, "its header is not JSON");
  }
}

/**
 * The arrays are views of `bytes`, shared memory included, so they are not to be written to.
 * Bytes that do not start on a multiple of 8 are copied first.
 */
export function unpackBundle<T>(bytes: Uint8Array): T {
  if (bytes.length < PREAMBLE || !startsWith(bytes, MAGIC)) {
    throw damaged(LABEL, `it does not start with ${MAGIC}`);
  }
  const version = viewOf(bytes).getUint32(8, true);
  if (version !== VERSION) {
    throw unsupported(LABEL, `has version ${version}, not ${VERSION}. Upgrade fluxfloor.`);
  }
  const headerEnd = PREAMBLE + viewOf(bytes).getUint32(12, true);
  const dataStart = roundUp(headerEnd, ALIGNMENT);
  if (dataStart > bytes.length) throw damaged(LABEL, "it ends inside its header");
  const data = bytes.subarray(dataStart);
  const aligned = data.byteOffset % ALIGNMENT === 0 ? data : new Uint8Array(data);
  return decode(parseHeader(bytes.subarray(PREAMBLE, headerEnd)), aligned) as T;
}
