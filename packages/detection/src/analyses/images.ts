import type { Image, Instrument } from "@fluxfloor/contracts";
import { INTENSITY_SCALE, pixelsOf, type Region, starlightOf } from "../instrument/optics.ts";

/** An image with these values on these pixels, and null elsewhere or where one is not finite. */
export function imageOf(instrument: Instrument, pixels: Int32Array, values: Float64Array): Image {
  const { height, width, center, pixelsPerLambdaD } = instrument;
  const painted: Image["values"] = Array(height * width).fill(null);
  pixels.forEach((pixel, p) => {
    if (Number.isFinite(values[p])) painted[pixel] = values[p];
  });
  return { height, width, center, pixelsPerLambdaD, values: painted };
}

/** The same, in contrast units, from scaled intensities. */
export function contrastImage(
  instrument: Instrument,
  pixels: Int32Array,
  scaled: Float64Array,
): Image {
  return imageOf(
    instrument,
    pixels,
    scaled.map((value) => value / INTENSITY_SCALE),
  );
}

function starlight(instrument: Instrument, region: Region): Image {
  const pixels = pixelsOf(instrument, region);
  return contrastImage(instrument, pixels, starlightOf(instrument, pixels));
}

/** |E|² over the whole frame. */
export function nominalImage(instrument: Instrument): Image {
  return starlight(instrument, "frame");
}

export function darkHoleImage(instrument: Instrument): Image {
  return starlight(instrument, "dark-hole");
}
