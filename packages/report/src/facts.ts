import type { SweepDocument } from "@fluxfloor/contracts";
import { describeNoise } from "./describe-kind.ts";
import { formatCount, formatDuration, formatTime } from "./numbers.ts";
import { observingFacts } from "./observing.ts";

/** What a sweep was, and what computed it, as labelled lines. */
export function factsOf(sweep: SweepDocument): [label: string, text: string][] {
  const { spec, seconds, provenance } = sweep;
  const facts: [string, string | undefined][] = [
    ["Instrument", spec.instrument],
    ["Instrument digest", sweep.pins.instruments[spec.instrument]],
    ["Wavefront error", describeNoise(spec.noise)],
    ...observingFacts(sweep),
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
