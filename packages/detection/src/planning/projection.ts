import type { DetectorInput, InstrumentSummary, ProjectionDetector } from "@fluxfloor/contracts";
import type { Report } from "./catalogue.ts";

type ProjectionInput = Extract<DetectorInput, { kind: "projection" }> & { name: string };

/** ν = observables − 3 must be positive. */
export const FEWEST_OBSERVABLES = 4;

/** The arrays that each response reads. */
const ARRAYS: Record<ProjectionDetector["response"], InstrumentSummary["notFiniteOutside"]> = {
  linear: ["field", "sensitivity"],
  quadratic: ["sensitivity"],
  "quadratic-diagonal": ["sensitivity"],
  random: [],
  measured: ["measured_response"],
};

/** 0, then 1, 2, 3, 5 and 7 in each decade. */
function defaultCutoffs(last: number): number[] {
  const cutoffs = [0];
  for (let decade = 1; decade <= last; decade *= 10) {
    cutoffs.push(...[1, 2, 3, 5, 7].map((step) => step * decade));
  }
  return cutoffs.filter((cutoff) => cutoff <= last);
}

function resolveCutoffs(input: ProjectionInput, observables: number, report: Report): number[] {
  const available = observables - (input.klipComponents ?? 0);
  const last = available - FEWEST_OBSERVABLES;
  if (last < 0) {
    report("cutoffs", `even cutoff 0 leaves fewer than ${FEWEST_OBSERVABLES} observables.`);
    return [0];
  }
  if (input.cutoffs === undefined) return defaultCutoffs(last);
  if (input.cutoffs === "all") return Array.from({ length: last + 1 }, (_, cutoff) => cutoff);
  const seen = new Set<number>();
  input.cutoffs.forEach((cutoff, i) => {
    if (cutoff > last) {
      report(
        `cutoffs[${i}]`,
        `${cutoff} leaves ${Math.max(0, available - cutoff)} of ${observables} observables, and ${FEWEST_OBSERVABLES} are needed. The largest cutoff is ${last}.`,
      );
    } else if (seen.has(cutoff)) report(`cutoffs[${i}]`, `${cutoff} is listed twice.`);
    seen.add(cutoff);
  });
  return input.cutoffs;
}

function resolveModes(
  input: ProjectionInput,
  instrument: string,
  model: InstrumentSummary,
  report: Report,
): number {
  const measured = input.response === "measured";
  const [most, things] = measured
    ? [model.measuredResponses, "measured images"]
    : [model.modes, "modes"];
  const { modes = most, amplitudeModes = 0 } = input;
  if (most === 0) report("response", `${instrument} has no measured_response images.`);
  else if (modes > most) report("modes", `is ${modes}, but ${instrument} has ${most} ${things}.`);
  if (measured && amplitudeModes > 0) {
    report("amplitudeModes", "cannot be added to a measured response, which has no modes.");
  } else if (amplitudeModes > model.modes) {
    report("amplitudeModes", `is ${amplitudeModes}, but ${instrument} has ${model.modes} modes.`);
  }
  return modes;
}

export function resolveProjection(
  input: ProjectionInput,
  instrument: string,
  model: InstrumentSummary,
  report: Report,
): { detector: ProjectionDetector; observables: number } {
  const wholeFrame = input.region === "frame";
  const observables = wholeFrame ? model.height * model.width : model.darkHolePixels;
  const broken = ARRAYS[input.response].find((array) => model.notFiniteOutside.includes(array));
  if (wholeFrame && broken) {
    report(
      "region",
      `the ${broken} of ${instrument} is NaN or infinite outside the dark hole. Use the region dark-hole.`,
    );
  }
  const modes = resolveModes(input, instrument, model, report);
  const cutoffs = resolveCutoffs(input, observables, report);
  return { detector: { ...input, modes, cutoffs }, observables };
}
