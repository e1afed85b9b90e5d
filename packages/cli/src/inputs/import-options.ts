import {
  type ImportOptions,
  importOptionsSchema,
  parseOrThrow,
  type SeriesOptions,
  seriesOptionsSchema,
} from "@fluxfloor/contracts";

export type ImportFlags = Partial<Record<keyof ImportOptions, string>>;
export type SeriesFlags = Partial<Record<keyof SeriesOptions, string>>;

export function importOptionsOf(flags: ImportFlags): ImportOptions {
  const { sensitivityUnit, modeOrder, channel } = flags;
  const options = { sensitivityUnit, modeOrder, channel };
  return parseOrThrow(importOptionsSchema, options, "invalid-request");
}

export function seriesOptionsOf({ unit, targetStar, corrections }: SeriesFlags): SeriesOptions {
  return parseOrThrow(seriesOptionsSchema, { unit, targetStar, corrections }, "invalid-request");
}
