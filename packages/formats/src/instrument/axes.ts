import { FluxfloorError, type ImportOptions, MOST_CHANNELS } from "@fluxfloor/contracts";
import { describeShape, type NumericArray } from "../array/numeric-array.ts";
import { strided, stridesOf } from "../array/strided.ts";
import { invalid, RESHAPE } from "./contents.ts";

/** What the axes of every image array are told apart by. */
export interface Layout {
  fileName: string;
  height: number;
  width: number;
  /** How many wavelengths `field` has, and which of them are wanted. */
  channels: number;
  taken: number[];
  /** Where two axes could be wavelength, whether the first is. */
  channelsFirst: boolean;
}

type Frame = Pick<Layout, "fileName" | "height" | "width">;

export function findPairs(shape: number[], first: number, second: number): number[] {
  return [...shape.keys()].filter((axis) => shape[axis] === first && shape[axis + 1] === second);
}

/** The axis of rows, which that of columns follows, and the other axes that are longer than 1. */
function splitAxes(name: string, shape: number[], frame: Frame): [number, number[]] {
  const { fileName, height, width } = frame;
  const is = `is ${describeShape(shape)}`;
  if (shape.includes(0)) throw invalid(fileName, name, `${is}, so empty. Save at least one image.`);
  const places = findPairs(shape, height, width);
  if (places.length === 0) {
    const other = shape.includes(height * width) ? RESHAPE : "Save every image at that size.";
    const cure = findPairs(shape, width, height).length
      ? "Its rows and columns look swapped: transpose one of the two."
      : other;
    throw invalid(fileName, name, `${is}, but dark_hole is ${height} × ${width}. ${cure}`);
  }
  if (places.length > 1) {
    throw invalid(
      fileName,
      name,
      `${is}, so it is ambiguous which axes are the ${height} × ${width} pixels. Put an axis of ` +
        "length 1 between the pixels and the rest: array[:, None] in NumPy if pixels come last, " +
        "array[:, :, None] if they come first.",
    );
  }
  const [rows] = places;
  const isOther = (axis: number): boolean => axis !== rows && axis !== rows + 1 && shape[axis] > 1;
  return [rows, [...shape.keys()].filter(isOther)];
}

/** Counts the wavelengths in `field`, and holds the option `channel` against them. */
export function findLayout(
  field: NumericArray,
  frame: Frame & Pick<Layout, "channelsFirst">,
  channel: ImportOptions["channel"],
): Layout {
  const refuse = (message: string): Error =>
    invalid(frame.fileName, "field", `is ${describeShape(field.shape)}, ${message}`);
  const [, others] = splitAxes("field", field.shape, frame);
  if (others.length > 1) throw refuse("which has too many axes. Save one image a wavelength.");
  const channels = others.length === 1 ? field.shape[others[0]] : 1;
  const choose = `Set the option channel (--channel) to one from 0 to ${channels - 1}, or to all for a band.`;
  if (channel === undefined && channels > 1) {
    throw refuse(`so it has ${channels} wavelengths. ${choose}`);
  }
  if (typeof channel === "number" && channel >= channels) {
    const cure = channels > 1 ? choose : "Leave the option out: there is one wavelength.";
    throw refuse(`so it has no channel ${channel}. ${cure}`);
  }
  if (channel !== "all") return { ...frame, channels, taken: [channel ?? 0] };
  if (channels <= MOST_CHANNELS) return { ...frame, channels, taken: [...Array(channels).keys()] };
  throw new FluxfloorError(
    "limit-exceeded",
    `${frame.fileName}: field has ${channels} wavelengths, and a band may have ${MOST_CHANNELS}. Save fewer.`,
  );
}

/** Which of the axes that are not pixels is wavelength, if any is. */
function findChannelAxis(
  name: string,
  shape: number[],
  others: number[],
  layout: Layout,
): number | undefined {
  const { fileName, channels } = layout;
  const refuse = (message: string): Error =>
    invalid(fileName, name, `is ${describeShape(shape)}, ${message}`);
  if (others.length > (channels > 1 ? 2 : 1)) {
    const wavelengths = channels > 1 ? `${channels} wavelengths` : "one wavelength";
    throw refuse(`which has too many axes, as field has ${wavelengths}. Save one channel of each.`);
  }
  // Intensities may come for the chosen wavelength alone; fields must match one another.
  const mustHaveAxis = name === "field" || name === "sensitivity";
  if (channels === 1 || (others.length < 2 && !mustHaveAxis)) return undefined;
  const matches = others.filter((axis) => shape[axis] === channels);
  if (matches.length === 1 || (matches.length > 1 && layout.channelsFirst)) return matches[0];
  throw refuse(
    matches.length === 0
      ? `with no axis for the ${channels} wavelengths of field. Save one channel of each.`
      : `so it is ambiguous which axis of ${channels} is wavelength. Save one channel of each array, or put wavelength first and add band_weights.`,
  );
}

/**
 * Any accepted order of axes as images × rows × columns: a stack for each wavelength that is
 * taken, or one for them all where the array has no axis of wavelength.
 */
export function toImageStacks(name: string, array: NumericArray, layout: Layout): NumericArray[] {
  const { shape } = array;
  const [rows, others] = splitAxes(name, shape, layout);
  const channelAxis = findChannelAxis(name, shape, others, layout);
  const imageAxis = others.find((axis) => axis !== channelAxis);
  const strides = stridesOf(shape);
  const starts =
    channelAxis === undefined ? [0] : layout.taken.map((k) => k * strides[channelAxis]);
  return starts.map((start) =>
    strided(
      array,
      [imageAxis === undefined ? 1 : shape[imageAxis], layout.height, layout.width],
      [imageAxis === undefined ? 0 : strides[imageAxis], strides[rows], strides[rows + 1]],
      start,
    ),
  );
}
