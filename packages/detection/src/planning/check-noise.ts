import type { Noise, SeriesSummary, Sweep, Warning } from "@fluxfloor/contracts";
import { amplitudeDeviations, phaseDeviationsNm } from "../model/noise.ts";
import type { Catalogue, Report } from "./catalogue.ts";

export interface NoiseContext {
  catalogue: Catalogue;
  /** The instrument that the noise passes through. */
  instrument: string;
  modes: number;
  /** Photon noise alone makes a sweep meaningful. */
  hasPhotons: boolean;
}

function fitsModes(noise: Noise, path: string, context: NoiseContext, report: Report): boolean {
  const { catalogue, instrument, modes } = context;
  const refuse = (field: string, message: string): false => {
    report(`${path}.${field}`, message);
    return false;
  };
  const only = `but ${instrument} has only ${modes} modes.`;
  if (noise.kind === "series") {
    const summary = catalogue.series.get(noise.series)?.summary;
    if (!summary) return refuse("series", `there is no series "${noise.series}". Upload it first.`);
    const last = Math.max(...summary.nollModes);
    return last <= modes || refuse("series", `"${noise.series}" goes up to Z${last}, ${only}`);
  }
  if (noise.firstMode > modes) return refuse("firstMode", `is ${noise.firstMode}, ${only}`);
  if (noise.kind === "power-law" || noise.rmsNm.length <= modes) return true;
  return refuse("rmsNm", `lists ${noise.rmsNm.length} modes, ${only}`);
}

export function checkNoise(
  noise: Noise,
  path: string,
  context: NoiseContext,
  report: Report,
): void {
  if (!fitsModes(noise, path, context, report)) return;
  const series = noise.kind === "series" ? context.catalogue.series.get(noise.series) : undefined;
  const phase = phaseDeviationsNm(noise, context.modes, series?.summary);
  const amplitude = amplitudeDeviations(noise, context.modes);
  if (!context.hasPhotons && [...phase, ...amplitude].every((sigma) => sigma === 0)) {
    report(path, "is zero in every mode, so the frames would not vary. Give some mode an error.");
  }
}

/** How many runs of `frames` consecutive target rows lie within one star and roll. */
export function countRuns(series: SeriesSummary, frames: number): number {
  return series.targetSegments.reduce((sum, rows) => sum + Math.max(0, rows - frames + 1), 0);
}

/** Checks that a series holds the sweep's datasets, and says where it limits the statistics. */
export function checkRuns(sweep: Sweep, series: SeriesSummary, report: Report): Warning[] {
  const { framesPerDataset: frames, referenceFrames = 0, datasets } = sweep;
  const runs = countRuns(series, frames);
  if (runs === 0) {
    const longest = series.targetSegments.reduce((a, b) => Math.max(a, b), 0);
    report(
      "framesPerDataset",
      `is ${frames}, but the series' longest stretch on the target at one roll has ${longest} rows.`,
    );
  }
  if (referenceFrames > series.referenceRows) {
    report(
      "referenceFrames",
      `is ${referenceFrames}, but the series has ${series.referenceRows} rows of a reference star.`,
    );
  }
  const apart = series.targetSegments.reduce((sum, rows) => sum + Math.floor(rows / frames), 0);
  if (runs >= datasets) return [];
  const message = `The series holds ${runs} distinct runs of ${frames} frames (${apart} without overlap), fewer than the ${datasets} datasets. That number limits the statistics: the intervals describe this series, not others like it.`;
  return [{ code: "few-distinct-runs", message }];
}
