import { createHash } from "node:crypto";
import { bandOf, type Instrument, type InstrumentSummary } from "@fluxfloor/contracts";
import { findNotFinite, imageParts } from "./check-images.ts";
import { meanContrast, modeContrasts, normalisationWarnings, psfPeak } from "./normalisation.ts";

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
  const { height, width, darkHole, modeNames, modeGroups } = instrument;
  const { wavelengthsNm, weights } = bandOf(instrument);
  const parts = imageParts(instrument);
  return {
    height,
    width,
    modes: instrument.modes,
    ...(modeNames && { modeNames }),
    ...(modeGroups && { modeGroups }),
    ...(instrument.intensity && { fromBench: true }),
    wavelengthNm: instrument.wavelengthNm,
    pixelsPerLambdaD: instrument.pixelsPerLambdaD,
    center: [...instrument.center],
    darkHolePixels: darkHole.filter((inside) => inside).length,
    darkHoleDigest: createHash("sha256")
      .update(`${height}x${width}:`)
      .update(darkHole)
      .digest("hex"),
    darkHoleRuns: runsOf(darkHole),
    meanContrast: meanContrast(instrument),
    modeContrasts: modeContrasts(instrument),
    positions: instrument.positions,
    measuredResponses: instrument.measuredResponse.length / (height * width),
    notFiniteOutside: (["field", "sensitivity", "measured_response"] as const).filter((name) =>
      parts[name].some((part) => findNotFinite(part, darkHole, 0) >= 0),
    ),
    channels: weights.length,
    wavelengthsNm,
    bandWeights: weights,
    psfPeak: psfPeak(instrument),
    warnings: normalisationWarnings(instrument),
  };
}
