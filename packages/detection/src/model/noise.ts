import type { Noise, SeriesSummary } from "@fluxfloor/contracts";

export type SeriesRms = Pick<SeriesSummary, "nollModes" | "rmsNm">;

function byNollIndex(noise: Noise, modes: number, sigma: (j: number) => number): Float64Array {
  const firstMode = noise.kind === "series" ? 1 : noise.firstMode;
  return new Float64Array(modes).map((_, i) => (i + 1 < firstMode ? 0 : sigma(i + 1)));
}

/** σ_j of the wavefront error for Noll j = 1, 2, …. Of a series it is each mode's RMS. */
export function phaseDeviationsNm(noise: Noise, modes: number, series?: SeriesRms): Float64Array {
  return byNollIndex(noise, modes, (j) => {
    if (noise.kind === "power-law") return noise.amplitudeNm * j ** noise.exponent;
    if (noise.kind === "per-mode") return noise.rmsNm[j - 1] ?? 0;
    return noise.scale * (series?.rmsNm[series.nollModes.indexOf(j)] ?? 0);
  });
}

/** σ_j of the fractional amplitude error. */
export function amplitudeDeviations(noise: Noise, modes: number): Float64Array {
  const errors = noise.amplitudeErrors;
  return byNollIndex(noise, modes, (j) => (errors ? errors.rms * j ** errors.exponent : 0));
}
