import type { ComplexArray, FloatArray, Instrument } from "@fluxfloor/contracts";
import type { NumericArray } from "../array/numeric-array.ts";
import { codesOf } from "../array/text.ts";
import { type FitsImage, writeFits } from "../fits/write-fits.ts";
import { zipFiles } from "../npy/npz.ts";
import { writeNpy, writeNpyMask, writeNpyTexts } from "../npy/write-npy.ts";
import { findPairs } from "./axes.ts";

function vector(shape: number[], values: number[]): NumericArray {
  return { shape, data: Float64Array.from(values) };
}

/** The arrays that both formats hold alike. */
function commonArrays(instrument: Instrument): Record<string, NumericArray> {
  const { height, width, modes, band, positions, measuredResponse } = instrument;
  const channels = band ? [band.weights.length] : [];
  const shapeOf = (leading: number[]): number[] => {
    const plain = [...leading, height, width];
    // Where two pairs of axes could be the pixels, the file would be refused on import.
    if (findPairs(plain, height, width).length === 1) return plain;
    return [...leading.flatMap((length) => [length, 1]), height, width];
  };
  const fields = ({ re, im }: ComplexArray, leading: number[]): NumericArray => ({
    shape: shapeOf(leading),
    data: re,
    imaginary: im,
  });
  const stack = (data: FloatArray): NumericArray => ({
    shape: shapeOf([data.length / (height * width)]),
    data,
  });
  return {
    ...(instrument.intensity
      ? { intensity: { shape: [height, width], data: instrument.intensity } }
      : {
          field: fields(instrument.field, channels),
          sensitivity: fields(instrument.sensitivity, [...channels, modes]),
        }),
    psfs: stack(instrument.psfs),
    psf_positions: vector(
      [positions.length, 2],
      positions.flatMap(({ separation, angleDeg }) => [separation, angleDeg]),
    ),
    ...(measuredResponse.length > 0 ? { measured_response: stack(measuredResponse) } : {}),
    ...(band && {
      wavelength_nm: vector(channels, band.wavelengthsNm),
      band_weights: vector(channels, band.weights),
    }),
  };
}

function modeLabels({ modeNames, modeGroups }: Instrument): [name: string, labels: string[]][] {
  return Object.entries({
    ...(modeNames && { mode_names: modeNames }),
    ...(modeGroups && { mode_groups: modeGroups }),
  });
}

function toNpz(instrument: Instrument): Uint8Array {
  const { height, width, darkHole, band } = instrument;
  const arrays = Object.entries({
    ...commonArrays(instrument),
    ...(band ? {} : { wavelength_nm: vector([], [instrument.wavelengthNm]) }),
    pixels_per_lambda_d: vector([], [instrument.pixelsPerLambdaD]),
    center: vector([2], instrument.center),
  });
  return zipFiles([
    { name: "dark_hole.npy", bytes: writeNpyMask([height, width], darkHole) },
    ...arrays.map(([name, array]) => ({ name: `${name}.npy`, bytes: writeNpy(array) })),
    ...modeLabels(instrument).map(([name, labels]) => ({
      name: `${name}.npy`,
      bytes: writeNpyTexts(labels),
    })),
  ]);
}

function toExtensions(name: string, { shape, data, imaginary }: NumericArray): FitsImage[] {
  if (!imaginary) return [{ name, array: { shape, data } }];
  return [
    { name: `${name}_RE`, array: { shape, data } },
    { name: `${name}_IM`, array: { shape, data: imaginary } },
  ];
}

function toFits(instrument: Instrument): Uint8Array {
  const { height, width, darkHole, center, pixelsPerLambdaD } = instrument;
  const cards = { WAVELEN: instrument.wavelengthNm, PIXPERLD: pixelsPerLambdaD };
  // The primary header has no axes, so the dark hole's image says where the star is.
  const axes = [1, 2].flatMap((n) => [
    [`CTYPE${n}`, "LINEAR"],
    [`CRPIX${n}`, center[2 - n] + 1],
    [`CRVAL${n}`, 0],
    [`CDELT${n}`, 1 / pixelsPerLambdaD],
  ]);
  const cardsAreExact = center.every((coordinate) => coordinate + 1 - 1 === coordinate);
  const arrays = Object.entries({
    dark_hole: { shape: [height, width], data: new Float32Array(darkHole) },
    ...commonArrays(instrument),
    ...Object.fromEntries(modeLabels(instrument).map(([name, labels]) => [name, codesOf(labels)])),
    ...(cardsAreExact ? {} : { center: vector([2], center) }),
  });
  const [mask, ...others] = arrays.flatMap(([name, array]) =>
    toExtensions(name.toUpperCase(), array),
  );
  return writeFits([{ cards }, { ...mask, cards: Object.fromEntries(axes) }, ...others]);
}

/** A file that imports, with no options but `channel: all` for a band, as the same instrument. */
export function exportInstrument(instrument: Instrument, format: "npz" | "fits"): Uint8Array {
  return format === "npz" ? toNpz(instrument) : toFits(instrument);
}
