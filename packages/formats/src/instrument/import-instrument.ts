import type { FloatArray, ImportOptions, Instrument } from "@fluxfloor/contracts";
import type { ReadContext } from "../source.ts";
import { findLayout, type Layout, toImageStack } from "./axes.ts";
import { checkFiniteInside, checkPsfPeaks } from "./check-images.ts";
import { assertReal, type Contents, findArray, requireComplex, requireReal } from "./contents.ts";
import {
  readCenter,
  readDarkHole,
  readPositions,
  readScalar,
  readWavelengthNm,
} from "./geometry.ts";
import { osaToNoll } from "./mode-order.ts";
import { checkNormalisation } from "./normalisation.ts";
import { openContents } from "./open-contents.ts";
import { narrowComplex, narrowReal } from "./precision.ts";
import { toPerNanometre } from "./sensitivity-unit.ts";

function readMeasuredResponse(contents: Contents, layout: Layout): FloatArray {
  const name = "measured_response";
  const array = findArray(contents, name);
  if (!array || array.data.length === 0) return new Float32Array(0);
  return toImageStack(name, assertReal(contents.fileName, name, array), layout).data;
}

/** Reads and checks an instrument file. Its format is known from the bytes. */
export function importInstrument(
  bytes: Uint8Array,
  options: ImportOptions,
  context: ReadContext,
): Instrument {
  const { sensitivityUnit = "nm", modeOrder = "noll", channel } = options;
  const { fileName } = context;
  const contents = openContents(bytes, context);
  const { height, width, darkHole } = readDarkHole(contents);
  const field = requireComplex(contents, "field");
  const layout = findLayout(field, { fileName, height, width }, channel);
  const wavelengthNm = readWavelengthNm(contents, layout);
  const saved = toImageStack("sensitivity", requireComplex(contents, "sensitivity"), layout);
  const ordered = modeOrder === "osa" ? osaToNoll(saved, fileName) : saved;
  const psfs = toImageStack("psfs", requireReal(contents, "psfs"), layout);
  const instrument: Instrument = {
    height,
    width,
    modes: saved.shape[0],
    wavelengthNm,
    pixelsPerLambdaD: readScalar(contents, "pixels_per_lambda_d", layout),
    center: readCenter(contents),
    darkHole,
    field: narrowComplex(toImageStack("field", field, layout)),
    sensitivity: narrowComplex(toPerNanometre(ordered, sensitivityUnit, wavelengthNm, fileName)),
    positions: readPositions(contents, psfs.shape[0]),
    psfs: narrowReal(psfs.data),
    measuredResponse: narrowReal(readMeasuredResponse(contents, layout)),
  };
  checkFiniteInside(instrument, fileName);
  checkPsfPeaks(instrument, fileName);
  checkNormalisation(instrument, fileName);
  return instrument;
}
