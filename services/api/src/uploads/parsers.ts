// What the upload thread can make of a file.
import type {
  FramesQuery,
  FramesSummary,
  ImportOptions,
  InstrumentSummary,
  SeriesOptions,
  SeriesSummary,
} from "@fluxfloor/contracts";
import {
  importInstrument,
  importSeries,
  packBundle,
  type ReadContext,
  readTargets,
  readUpload,
  summariseInstrument,
  summariseSeries,
} from "@fluxfloor/formats";
import { type FramesOptions, readUserFrames } from "./frames.ts";

export interface Parsed<Summary> {
  summary: Summary;
  /** The stored form. */
  bundle: Uint8Array;
}

function instrument(
  bytes: Uint8Array,
  context: ReadContext,
  options: ImportOptions,
): Parsed<InstrumentSummary> {
  const arrays = importInstrument(bytes, options, context);
  return { summary: summariseInstrument(arrays), bundle: packBundle(arrays) };
}

function series(
  bytes: Uint8Array,
  context: ReadContext,
  options: SeriesOptions,
): Parsed<SeriesSummary> {
  const table = importSeries(bytes, options, context);
  const { nollModes, coefficientsNm, times, isTarget, segments } = table;
  const stored = { nollModes, coefficientsNm, times, isTarget, segments };
  return { summary: summariseSeries(table), bundle: packBundle(stored) };
}

/** Its summary is the shape of the frames, then that of any reference frames. */
async function cube(
  bytes: Uint8Array,
  context: ReadContext,
  options: FramesOptions,
): Promise<Parsed<[number[], number[]?]>> {
  const frames = await readUserFrames(bytes, context, options);
  return { summary: [frames.science.shape, frames.references?.shape], bundle: packBundle(frames) };
}

/** A file of an observation. Its summary is stored with it, so that another header gives another digest. */
function frames(
  bytes: Uint8Array,
  context: ReadContext,
  query: FramesQuery,
): Parsed<FramesSummary> {
  const { cube, summary } = readUpload(bytes, context, query);
  return { summary, bundle: packBundle({ ...cube, summary }) };
}

export const PARSERS = { instrument, series, cube, frames, targets: readTargets };

export type UploadKind = keyof typeof PARSERS;

export interface Upload<K extends UploadKind = UploadKind> {
  kind: K;
  /** What messages call the file. */
  fileName: string;
  options: Parameters<(typeof PARSERS)[K]>[2];
}

export interface ThreadInput extends Upload {
  descriptor: number;
  maxUnpackedBytes: number;
}
