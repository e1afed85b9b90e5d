import { createHash } from "node:crypto";
import type { Instrument, InstrumentSummary } from "@fluxfloor/contracts";
import { findNotFinite, imageParts } from "./check-images.ts";

/** The lengths of a mask's runs of 0 and of 1 in turn, from one of 0. */
function runsOf(mask: Uint8Array): number[] {
  const runs = [0];
  for (const inside of mask) {
    if (inside === runs.length % 2) runs.push(0);
    runs[runs.length - 1]++;
  }
  return runs;
}

export function summariseInstrument(instrument: Instrument): InstrumentSummary {
  const { height, width, darkHole, field } = instrument;
  let darkHolePixels = 0;
  let contrastSum = 0;
  for (const [pixel, inside] of darkHole.entries()) {
    if (!inside) continue;
    darkHolePixels++;
    contrastSum += field.re[pixel] ** 2 + field.im[pixel] ** 2;
  }
  const parts = imageParts(instrument);
  return {
    height,
    width,
    modes: instrument.modes,
    wavelengthNm: instrument.wavelengthNm,
    pixelsPerLambdaD: instrument.pixelsPerLambdaD,
    center: [...instrument.center],
    darkHolePixels,
    darkHoleDigest: createHash("sha256")
      .update(`${height}x${width}:`)
      .update(darkHole)
      .digest("hex"),
    darkHoleRuns: runsOf(darkHole),
    meanContrast: contrastSum / darkHolePixels,
    positions: instrument.positions,
    measuredResponses: instrument.measuredResponse.length / (height * width),
    notFiniteOutside: (["field", "sensitivity", "measured_response"] as const).filter((name) =>
      parts[name].some((part) => findNotFinite(part, darkHole, 0) >= 0),
    ),
  };
}
