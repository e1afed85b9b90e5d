import {
  type InstrumentSummary,
  referencesOf,
  type Spec,
  type SweepLimits,
} from "@fluxfloor/contracts";
import { usedReferenceFrames } from "../detectors/registry.ts";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import { poolOf } from "../sources/pool.ts";
import { blockSize } from "./batches.ts";

/** The bytes of a complex number. */
const [SINGLE, DOUBLE] = [8, 16];

/** A visit holds one dataset and its flicker, and may have as many frames again of the reference. */
const VISIT_COPIES = 4;

/** The most that a worker holds for each channel: its arrays, their scaled copies, and one block. */
function channelBytes(spec: Spec, summary: InstrumentSummary, basisPixels: number): number {
  const { height, width, modes, darkHolePixels } = summary;
  const hasAmplitudes = /"amplitude(Errors|Modes)"/.test(
    JSON.stringify([spec.noise, spec.detectors]),
  );
  const aberrations = hasAmplitudes ? 2 * modes : modes;
  const perDataset = spec.framesPerDataset + usedReferenceFrames(spec);
  const atOnce = spec.visit ? VISIT_COPIES : (poolOf(spec)?.perDeal ?? blockSize(spec));
  const datasets = spec.sampling === "direct" ? 0 : atOnce;
  return (
    SINGLE * modes * height * width +
    DOUBLE * aberrations * Math.max(darkHolePixels, basisPixels) +
    SINGLE * (aberrations + datasets * perDataset) * darkHolePixels
  );
}

/** A band multiplies all that a worker holds of an instrument, which no other limit counts. */
export function checkBands(
  spec: Spec,
  { catalogue, matrixPixels }: { catalogue: Catalogue; matrixPixels: number[] },
  { maxBandBytes }: SweepLimits,
  report: Report,
): void {
  for (const reference of referencesOf(spec).instruments) {
    const summary = catalogue.instruments.get(reference)?.summary;
    if (!summary || summary.channels === 1) continue;
    const each = channelBytes(spec, summary, Math.max(...matrixPixels));
    if (summary.channels * each <= maxBandBytes) continue;
    const fitting = Math.max(1, Math.floor(maxBandBytes / each));
    report(
      reference === spec.instrument ? "instrument" : "detectors",
      `the ${summary.channels} channels of ${reference} need ${summary.channels * each} bytes of a worker's memory, past the limit of ${maxBandBytes} (FLUXFLOOR_MAX_BAND_BYTES). Upload it with at most ${fitting}, or with fewer modes or pixels.`,
    );
  }
}
