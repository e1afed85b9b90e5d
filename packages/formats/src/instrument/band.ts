// The channels of a file, joined into a band (method.md, "A band of wavelengths").
import type { ComplexArray, FloatArray } from "@fluxfloor/contracts";
import type { NumericArray } from "../array/numeric-array.ts";
import type { Layout } from "./axes.ts";
import { assertReal, invalid } from "./contents.ts";

/** On any scale, one for each channel that is taken. Equal where the file has none. */
export function readBandWeights(array: NumericArray | undefined, layout: Layout): number[] {
  const { fileName, channels, taken } = layout;
  if (!array || taken.length === 1) return taken.map(() => 1);
  const weights = [...assertReal(fileName, "band_weights", array).data];
  const refuse = (fault: string): Error =>
    invalid(
      fileName,
      "band_weights",
      `${fault}. Save each channel's share of the unocculted star's peak.`,
    );
  if (weights.length !== channels) {
    throw refuse(`holds ${weights.length} values, but field has ${channels} wavelengths`);
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  if (total > 0 && total < Infinity && weights.every((weight) => weight >= 0)) return weights;
  throw refuse(`is ${weights.join(", ")}: they must be finite, none negative, and not all 0`);
}

function joined(parts: FloatArray[]): FloatArray {
  const length = parts.length * parts[0].length;
  const single = parts.every((part) => part instanceof Float32Array);
  const all = single ? new Float32Array(length) : new Float64Array(length);
  for (const [k, part] of parts.entries()) all.set(part, k * part.length);
  return all;
}

/** Fields keep their channels apart, one after another. */
export function joinChannels(channels: ComplexArray[]): ComplexArray {
  if (channels.length === 1) return channels[0];
  return { re: joined(channels.map(({ re }) => re)), im: joined(channels.map(({ im }) => im)) };
}

/** Intensities add on the camera. A lone stack is the band's already. */
export function sumChannels(stacks: FloatArray[], weights: number[]): FloatArray {
  if (stacks.length === 1) return stacks[0];
  const sum = new Float64Array(stacks[0].length);
  stacks.forEach((stack, k) => {
    for (let i = 0; i < sum.length; i++) sum[i] += weights[k] * stack[i];
  });
  return sum;
}
