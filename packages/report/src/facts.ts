import type { Noise, SweepDocument } from "@fluxfloor/contracts";
import { formatCount, formatDuration, formatNumber, formatTime } from "./numbers.ts";

export function describeNoise(noise: Noise): string {
  const number = (value: number): string => formatNumber(value, 6);
  const parts: string[] = [];
  if (noise.kind === "series") parts.push(`series ${noise.series} × ${number(noise.scale)}`);
  else {
    parts.push(
      noise.kind === "power-law"
        ? `power law, ${number(noise.amplitudeNm)} nm with exponent ${number(noise.exponent)}`
        : `${noise.rmsNm.length} modes, each with its own RMS`,
    );
    if (noise.firstMode > 1) parts.push(`from Noll mode ${noise.firstMode}`);
    if (noise.correlation) parts.push(`correlation ${number(noise.correlation)}`);
  }
  if (noise.amplitudeErrors) parts.push(`amplitude errors of ${number(noise.amplitudeErrors.rms)}`);
  return parts.join(", ");
}

/** What a sweep was, and what computed it, as labelled lines. */
export function factsOf(sweep: SweepDocument): [label: string, text: string][] {
  const { spec, seconds, provenance } = sweep;
  const facts: [string, string | undefined][] = [
    ["Instrument", spec.instrument],
    ["Instrument digest", sweep.pins.instruments[spec.instrument]],
    ["Wavefront error", describeNoise(spec.noise)],
    ["Photons", spec.photons && `${formatNumber(spec.photons.peakPerFrame)} a frame at the peak`],
    ["Datasets", `${formatCount(spec.datasets)}, each of ${spec.framesPerDataset} frames`],
    ["Reference frames", spec.referenceFrames ? String(spec.referenceFrames) : undefined],
    [
      "Distinct runs in the series",
      sweep.distinctRuns ? formatCount(sweep.distinctRuns) : undefined,
    ],
    ["Sampling", spec.sampling],
    ["Seed", String(spec.seed)],
    ["Submitted", formatTime(sweep.createdAt)],
    ["Time to prepare", seconds.prepare === null ? undefined : formatDuration(seconds.prepare)],
    ["Time to simulate", seconds.simulate === null ? undefined : formatDuration(seconds.simulate)],
    ["Version", `fluxfloor ${provenance.version}, numerical code ${provenance.numericalVersion}`],
    ["BLAS", provenance.blas.join("; ")],
    ["Sweep id", sweep.id],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}
