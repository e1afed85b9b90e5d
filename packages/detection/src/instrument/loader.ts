import { type Instrument, mapReferences, type Plan, type Series } from "@fluxfloor/contracts";

/** Where computations find their inputs, all fetched beforehand. */
export interface Loader {
  instrument(digest: string): Instrument;
  series(digest: string): Series;
  artifact<T>(key: string): T;
}

/** The digest of a detector's model, or of the instrument that the frames come from. */
export function instrumentDigest({ spec, pins }: Plan, model?: string): string {
  return pins.instruments[model ?? spec.instrument];
}

/** A part of a sweep, with each instrument and series in it named by digest. */
export function pinned<T>({ pins }: Plan, part: T): T {
  return mapReferences(part, (kind, text) => pins[kind][text]);
}
