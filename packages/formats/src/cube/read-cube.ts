import { FluxfloorError } from "@fluxfloor/contracts";
import { describeShape, type NumericArray } from "../array/numeric-array.ts";
import { startsWith } from "../bytes.ts";
import { FITS_MAGIC, listHdus } from "../fits/hdus.ts";
import { readImage } from "../fits/read-image.ts";
import { gunzipIfPacked } from "../gzip/gunzip.ts";
import { NPY_MAGIC } from "../npy/header.ts";
import { decodeNpy } from "../npy/read-npy.ts";
import { openSource, type ReadContext, type Source, unsupported } from "../source.ts";

function notACube(fileName: string, fault: string): FluxfloorError {
  const cure = "Save the frames as one real cube: frame, row, column.";
  return new FluxfloorError("invalid-frames", `${fileName}: ${fault}. ${cure}`);
}

/** The only cube, or the one named SCI: pipelines save errors and flags beside it in its shape. */
function readFitsCube(bytes: Uint8Array, { fileName, reserve }: Source): NumericArray {
  const images = listHdus(bytes, fileName).filter(({ kind }) => kind !== "other");
  const cubes = images.filter(({ kind, shape }) => kind !== "image" || shape.length >= 3);
  const science = cubes.filter(({ name }) => name.toUpperCase() === "SCI");
  const chosen = [cubes, science, images].find((candidates) => candidates.length === 1);
  if (chosen) return readImage(chosen[0], reserve);
  if (cubes.length === 0) throw notACube(fileName, `holds ${images.length} images and no cube`);
  const names = cubes.slice(0, 10).map(({ name }) => name || "unnamed");
  const fault = `holds ${cubes.length} cubes (${names.join(", ")}), and not exactly one named SCI`;
  throw notACube(fileName, fault);
}

function readArray(bytes: Uint8Array, source: Source): NumericArray {
  if (startsWith(bytes, NPY_MAGIC)) return decodeNpy(bytes, source.fileName, source.reserve);
  if (startsWith(bytes, FITS_MAGIC)) return readFitsCube(bytes, source);
  throw unsupported(source.fileName, "is neither FITS nor NPY. Save the frames as one of those.");
}

/** A user's frames, as frame × row × column. NaN is kept: only the sweep knows where it matters. */
export function readCube(bytes: Uint8Array, context: ReadContext): NumericArray {
  const source = openSource(context);
  const { shape, data, imaginary } = readArray(gunzipIfPacked(bytes, source), source);
  if (imaginary) throw notACube(context.fileName, "is complex, but frames are intensities");
  if (shape.length < 3 || data.length === 0 || shape.slice(0, -3).some((length) => length > 1)) {
    throw notACube(context.fileName, `is ${describeShape(shape)}`);
  }
  return { shape: shape.slice(-3), data };
}
