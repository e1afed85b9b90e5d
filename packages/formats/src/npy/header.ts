import { MOST_AXES } from "../array/numeric-array.ts";
import { latin1, startsWith, viewOf } from "../bytes.ts";
import { damaged, unsupported } from "../source.ts";

export const NPY_MAGIC = "\x93NUMPY";

/** Only records of thousands of fields come near this. */
const LONGEST_HEADER = 2 ** 18;

export interface NpyHeader {
  /** As `<f8`, or the list of a record type's fields. */
  descr: string;
  fortranOrder: boolean;
  shape: number[];
  dataOffset: number;
}

function parseShape(text: string, label: string): number[] {
  // Python 2 wrote an L after long integers.
  const lengths = text.split(",").map((length) => length.trim().replace(/L$/, ""));
  if (lengths.at(-1) === "") lengths.pop();
  if (lengths.length > MOST_AXES || !lengths.every((length) => /^\d{1,15}$/.test(length))) {
    throw damaged(label, "the shape in its NPY header is unreadable");
  }
  return lengths.map(Number);
}

function findDescr(text: string): string | undefined {
  const start = /['"]descr['"]\s*:\s*(?:['"]([^'"]{1,40})['"]|\[)/.exec(text);
  if (!start) return undefined;
  return start[1] ?? text.slice(start.index + start[0].length - 1, text.lastIndexOf("]") + 1);
}

/** Reads the header alone, so `bytes` may stop after it. An array of objects is refused here. */
export function readNpyHeader(bytes: Uint8Array, label: string): NpyHeader {
  if (!startsWith(bytes, NPY_MAGIC)) {
    throw unsupported(label, "is not an NPY array. Save it with numpy.save.");
  }
  if (bytes.length < 12) throw damaged(label, "it ends inside its NPY header");
  const version = bytes[6];
  if (version < 1 || version > 3) throw damaged(label, `NPY version ${version} is unknown`);
  const start = version === 1 ? 10 : 12;
  const length =
    version === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true);
  if (length > LONGEST_HEADER || start + length > bytes.length) {
    throw damaged(label, `its NPY header claims a length of ${length} bytes`);
  }
  const text = latin1(bytes.subarray(start, start + length));
  const descr = findDescr(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const shape = /['"]shape['"]\s*:\s*\(([^()]*)\)/.exec(text);
  if (!descr || !order || !shape) throw damaged(label, "its NPY header is unreadable");
  if (/^[|<>=]?O\d*$|['"][|<>=]O\d*['"]/.test(descr)) {
    throw unsupported(
      label,
      "holds pickled Python objects, which are never loaded. " +
        "Leave it out, or save it as numbers: numpy.asarray(value, dtype=float).",
    );
  }
  return {
    descr,
    fortranOrder: order[1] === "True",
    shape: parseShape(shape[1], label),
    dataOffset: start + length,
  };
}
