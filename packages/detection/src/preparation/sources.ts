import type { Instrument, Noise, Plan, Series } from "@fluxfloor/contracts";

/** Where computations find their inputs, all fetched beforehand. */
export interface Sources {
  instrument(digest: string): Instrument;
  series(digest: string): Series;
  artifact<T>(key: string): T;
}

/** The digest of a detector's model, or of the instrument that the frames come from. */
export function instrumentDigest({ spec, pins }: Plan, model?: string): string {
  return pins.instruments[model ?? spec.instrument];
}

/** The noise with its series, if any, named by digest. */
export function pinnedNoise({ pins }: Plan, noise: Noise): Noise {
  return noise.kind === "series" ? { ...noise, series: pins.series[noise.series] } : noise;
}

export function seriesOf(pinned: Noise, sources: Sources): Series | undefined {
  return pinned.kind === "series" ? sources.series(pinned.series) : undefined;
}
