import {
  bandOf,
  type FloatArray,
  type ImportOptions,
  type Instrument,
  withBand,
} from "@fluxfloor/contracts";
import { describeShape, type NumericArray } from "../array/numeric-array.ts";
import type { ReadContext } from "../source.ts";
import { findLayout, type Layout, toImageStacks } from "./axes.ts";
import { joinChannels, readBandWeights, sumChannels } from "./band.ts";
import { checkFiniteInside, checkPsfPeaks } from "./check-images.ts";
import {
  assertReal,
  type Contents,
  checkComplete,
  findArray,
  invalid,
  isFromBench,
  requireComplex,
  requireReal,
} from "./contents.ts";
import {
  readCenter,
  readDarkHole,
  readPixelsPerLambdaD,
  readPositions,
  readWavelengthsNm,
} from "./geometry.ts";
import { osaToNoll } from "./mode-order.ts";
import { readNamedModes } from "./named-modes.ts";
import { checkNormalisation } from "./normalisation.ts";
import { openContents } from "./open-contents.ts";
import { narrowComplex, narrowReal } from "./precision.ts";
import { toPerNanometre } from "./sensitivity-unit.ts";

function intensities(
  name: string,
  array: NumericArray,
  layout: Layout,
  weights: number[],
): FloatArray {
  const stacks = toImageStacks(name, array, layout).map(({ data }) => data);
  return narrowReal(sumChannels(stacks, weights));
}

function readMeasuredResponse(contents: Contents, layout: Layout, weights: number[]): FloatArray {
  const name = "measured_response";
  const array = findArray(contents, name);
  if (!array || array.data.length === 0) return new Float32Array(0);
  return intensities(name, assertReal(contents.fileName, name, array), layout, weights);
}

type Optics = Pick<
  Instrument,
  "modes" | "field" | "sensitivity" | "modeNames" | "modeGroups" | "intensity"
>;

function readModel(
  contents: Contents,
  field: NumericArray,
  layout: Layout,
  options: ImportOptions,
): Optics {
  const { sensitivityUnit = "nm", modeOrder = "noll" } = options;
  const { fileName } = contents;
  const wavelengthsNm = readWavelengthsNm(contents, layout);
  const stacks = toImageStacks("sensitivity", requireComplex(contents, "sensitivity"), layout);
  const [modes] = stacks[0].shape;
  const names = readNamedModes(contents, modes, options);
  const sensitivities = stacks
    .map((saved) => (modeOrder === "osa" ? osaToNoll(saved, fileName) : saved))
    .map((ordered, k) => toPerNanometre(ordered, sensitivityUnit, wavelengthsNm[k], fileName));
  return {
    modes,
    ...names,
    field: joinChannels(toImageStacks("field", field, layout).map(narrowComplex)),
    sensitivity: joinChannels(sensitivities.map(narrowComplex)),
  };
}

function readBench(intensity: NumericArray, layout: Layout): Optics {
  const none = { re: new Float32Array(0), im: new Float32Array(0) };
  const image = intensities("intensity", intensity, layout, [1]);
  if (image.length > layout.height * layout.width) {
    const message = `is ${describeShape(intensity.shape)}. Save one image: the mean of the frames without a poke.`;
    throw invalid(layout.fileName, "intensity", message);
  }
  return { modes: 0, field: none, sensitivity: none, intensity: image };
}

/** Reads and checks an instrument file. Its format is known from the bytes. */
export function importInstrument(
  bytes: Uint8Array,
  options: ImportOptions,
  context: ReadContext,
): Instrument {
  const { channel } = options;
  const { fileName } = context;
  const contents = openContents(bytes, context);
  checkComplete(contents);
  const { height, width, darkHole } = readDarkHole(contents);
  const field = isFromBench(contents) ? null : requireComplex(contents, "field");
  const savedWeights = channel === "all" ? findArray(contents, "band_weights") : undefined;
  const frame = { fileName, height, width, channelsFirst: savedWeights !== undefined };
  const layout = field ? findLayout(field, frame, channel) : { ...frame, channels: 1, taken: [0] };
  const wavelengthsNm = readWavelengthsNm(contents, layout);
  const light = withBand({ wavelengthsNm, weights: readBandWeights(savedWeights, layout) });
  const { weights } = bandOf(light);
  const optics = field
    ? readModel(contents, field, layout, options)
    : readBench(requireReal(contents, "intensity"), layout);
  const psfs = intensities("psfs", requireReal(contents, "psfs"), layout, weights);
  const instrument: Instrument = {
    height,
    width,
    ...light,
    pixelsPerLambdaD: readPixelsPerLambdaD(contents, layout),
    center: readCenter(contents),
    darkHole,
    ...optics,
    positions: readPositions(contents, psfs.length / darkHole.length),
    psfs,
    measuredResponse: readMeasuredResponse(contents, layout, weights),
  };
  checkFiniteInside(instrument, fileName);
  checkPsfPeaks(instrument, fileName);
  checkNormalisation(instrument, fileName);
  return instrument;
}
