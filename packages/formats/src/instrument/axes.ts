import { describeShape, type NumericArray } from "../array/numeric-array.ts";
import { strided, stridesOf } from "../array/strided.ts";
import { invalid } from "./contents.ts";

/** What the axes of every image array are told apart by. */
export interface Layout {
  fileName: string;
  height: number;
  width: number;
  /** How many wavelengths `field` has, and which of them is wanted. */
  channels: number;
  channel: number;
}

type Frame = Pick<Layout, "fileName" | "height" | "width">;

function findPairs(shape: number[], first: number, second: number): number[] {
  return [...shape.keys()].filter((axis) => shape[axis] === first && shape[axis + 1] === second);
}

/** The axis of rows, which that of columns follows, and the other axes that are longer than 1. */
function splitAxes(name: string, shape: number[], frame: Frame): [number, number[]] {
  const { fileName, height, width } = frame;
  const is = `is ${describeShape(shape)}`;
  if (shape.includes(0)) throw invalid(fileName, name, `${is}, so empty. Save at least one image.`);
  const places = findPairs(shape, height, width);
  if (places.length === 0) {
    const cure = findPairs(shape, width, height).length
      ? "Its rows and columns look swapped: transpose one of the two."
      : "Save every image at that size.";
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
export function findLayout(field: NumericArray, frame: Frame, channel?: number): Layout {
  const refuse = (message: string): Error =>
    invalid(frame.fileName, "field", `is ${describeShape(field.shape)}, ${message}`);
  const [, others] = splitAxes("field", field.shape, frame);
  if (others.length > 1) throw refuse("which has too many axes. Save one image a wavelength.");
  const channels = others.length === 1 ? field.shape[others[0]] : 1;
  const choose = `Set the option channel (--channel) to one from 0 to ${channels - 1}.`;
  if (channel === undefined && channels > 1) {
    throw refuse(`so it has ${channels} wavelengths. ${choose}`);
  }
  if (channel !== undefined && channel >= channels) {
    const cure = channels > 1 ? choose : "Leave the option out: there is one wavelength.";
    throw refuse(`so it has no channel ${channel}. ${cure}`);
  }
  return { ...frame, channels, channel: channel ?? 0 };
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
  if (matches.length === 1) return matches[0];
  throw refuse(
    matches.length === 0
      ? `with no axis for the ${channels} wavelengths of field. Save one channel of each.`
      : `so it is ambiguous which axis of ${channels} is wavelength. Save one channel of each array.`,
  );
}

/** Any accepted order of axes as images × rows × columns, at the chosen wavelength. */
export function toImageStack(name: string, array: NumericArray, layout: Layout): NumericArray {
  const { shape } = array;
  const [rows, others] = splitAxes(name, shape, layout);
  const channelAxis = findChannelAxis(name, shape, others, layout);
  const imageAxis = others.find((axis) => axis !== channelAxis);
  const strides = stridesOf(shape);
  return strided(
    array,
    [imageAxis === undefined ? 1 : shape[imageAxis], layout.height, layout.width],
    [imageAxis === undefined ? 0 : strides[imageAxis], strides[rows], strides[rows + 1]],
    channelAxis === undefined ? 0 : layout.channel * strides[channelAxis],
  );
}
