import type { SweepDocument } from "@fluxfloor/contracts";
import { describeNoise } from "./describe-kind.ts";
import { describeEstimate, describePrecision } from "./effort.ts";
import { formatCount, formatDuration, formatTime } from "./numbers.ts";
import { observingFacts } from "./observing.ts";

type Fact = [label: string, text: string];

function known(facts: [string, string | undefined][]): Fact[] {
  return facts.filter((fact): fact is Fact => Boolean(fact[1]));
}

/** What a sweep asked, as labelled lines. */
export function askedFacts(sweep: SweepDocument): Fact[] {
  const { spec } = sweep;
  return known([
    ["Instrument", spec.instrument],
    ["Wavefront error", describeNoise(spec.noise)],
    ...observingFacts(sweep),
    ["Frames in a dataset", spec.visit ? undefined : String(spec.framesPerDataset)],
    ["Reference frames", spec.referenceFrames ? String(spec.referenceFrames) : undefined],
    ["Bad pixels", spec.badPixels?.length ? formatCount(spec.badPixels.length) : undefined],
  ]);
}

/** What computed it. */
export function runFacts(sweep: SweepDocument): Fact[] {
  const { spec, seconds, provenance } = sweep;
  return known([
    ["Datasets", formatCount(sweep.progress.datasetsDone)],
    [
      "Distinct runs in the series",
      sweep.distinctRuns ? formatCount(sweep.distinctRuns) : undefined,
    ],
    [
      "Runs that share no row",
      sweep.independentRuns ? formatCount(sweep.independentRuns) : undefined,
    ],
    ["Precision", describePrecision(sweep)],
    ["Sampling", spec.sampling],
    ["Seed", String(spec.seed)],
    ["Submitted", formatTime(sweep.createdAt)],
    ["Estimated work", describeEstimate(sweep)],
    ["Time to prepare", seconds.prepare === null ? undefined : formatDuration(seconds.prepare)],
    ["Time to simulate", seconds.simulate === null ? undefined : formatDuration(seconds.simulate)],
    ["Version", `fluxfloor ${provenance.version}, numerical code ${provenance.numericalVersion}`],
    ["BLAS", provenance.blas.join("; ")],
    ["Instrument digest", sweep.pins.instruments[spec.instrument]],
    ["Sweep id", sweep.id],
  ]);
}
