import type { NamedArray } from "../array/named-array.ts";
import { startsWith } from "../bytes.ts";
import { FITS_MAGIC } from "../fits/hdus.ts";
import { gunzipIfPacked } from "../gzip/gunzip.ts";
import { isLevel4, listLevel4 } from "../mat/level4.ts";
import { hdf5Refusal, isLevel5, listLevel5 } from "../mat/level5.ts";
import { NPY_MAGIC } from "../npy/header.ts";
import { listNpz } from "../npy/npz.ts";
import { openSource, type ReadContext, type Source, unsupported } from "../source.ts";
import type { Contents } from "./contents.ts";
import { listFitsContents } from "./fits-contents.ts";

function describeForeign(bytes: Uint8Array): string {
  if (bytes.length === 0) return "is empty";
  if (startsWith(bytes, NPY_MAGIC)) return "is a single NPY array, and an instrument has several";
  if (bytes[0] === 0x80 && bytes[1] <= 5) return "is a Python pickle, which is never loaded";
  if (startsWith(bytes, "# Created by Octave")) return "is in Octave's text format";
  return "is not NPZ, FITS or MAT";
}

function listArrays(bytes: Uint8Array, source: Source): NamedArray[] {
  if (startsWith(bytes, "PK")) return listNpz(bytes, source);
  if (startsWith(bytes, FITS_MAGIC)) return listFitsContents(bytes, source);
  if (startsWith(bytes, "\x89HDF")) throw hdf5Refusal(source.fileName);
  if (isLevel5(bytes)) return listLevel5(bytes, source);
  if (isLevel4(bytes)) return listLevel4(bytes, source);
  const cure = "Save the arrays with numpy.savez, as FITS extensions, or with MATLAB's save -v7.";
  throw unsupported(source.fileName, `${describeForeign(bytes)}. ${cure}`);
}

export function openContents(bytes: Uint8Array, context: ReadContext): Contents {
  const source = openSource(context);
  return { fileName: context.fileName, arrays: listArrays(gunzipIfPacked(bytes, source), source) };
}
