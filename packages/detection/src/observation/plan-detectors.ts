// Which detectors an observation's instrument and references allow.
import {
  type Detector,
  type DetectorInput,
  type InstrumentSummary,
  type ObservationPlan,
  type ObservationRequest,
  sweepSchema,
} from "@fluxfloor/contracts";
import { kindOf } from "../detectors/registry.ts";
import { type Catalogue, type Report, within } from "../instrument/catalogue.ts";
import { canObserve } from "./whitening.ts";

export interface ObservedWith {
  request: ObservationRequest;
  frames: ObservationPlan["frames"];
  catalogue: Catalogue;
  /** Of a stored instrument. */
  summary: InstrumentSummary | undefined;
  /** The most reference frames whose components are found. */
  maxFrames: number;
}

/** Detectors and cutoffs together. Each is a search, with maps of its own. */
const MOST_CELLS = 100;

function checkReferences(input: DetectorInput, context: ObservedWith, report: Report): void {
  const { references } = context.frames;
  const components = "klipComponents" in input ? input.klipComponents : undefined;
  const needed = input.kind === "learned" ? 2 : (components ?? -1) + 1;
  const path = components === undefined ? "kind" : "klipComponents";
  if (references < needed) {
    report(path, `needs at least ${needed} reference frames, and there are ${references}.`);
  } else if (needed > 1 && references > context.maxFrames) {
    const limit = `the limit of ${context.maxFrames} (FLUXFLOOR_MAX_FRAMES)`;
    report(path, `${references} reference frames are past ${limit}. Add neighbours together.`);
  }
}

function checkInput(input: DetectorInput, context: ObservedWith, report: Report): void {
  if (!canObserve(input)) report("kind", `${input.kind} works only in sweeps.`);
  if (input.model) report("model", "is for sweeps. An observation's instrument is its model.");
  if ("region" in input && input.region === "frame") {
    report("region", "must be dark-hole: an observation reads no other pixels.");
  }
  if (input.kind === "covariance" && !input.prior) {
    report("prior", "is required: an observation has no noise of its own to stand for it.");
  }
  const hasScatter = context.frames.rolls.some((count) => count > 1);
  if ("uncertainty" in input && input.uncertainty !== "pooled" && !hasScatter) {
    report("uncertainty", "must be pooled, since one frame has no scatter.");
  }
  checkReferences(input, context, report);
}

function resolveDetector(input: DetectorInput, context: ObservedWith, report: Report): Detector {
  const { request, summary, catalogue } = context;
  const kind = kindOf(input);
  const named = { ...input, name: input.name ?? kind.defaultName(input) };
  checkInput(input, context, report);
  const hasPrior = "prior" in input && input.prior !== undefined;
  if (!hasPrior && !("response" in input)) return named as Detector;
  if (!summary) {
    const message =
      "needs the field of a stored instrument. One PSF allows raw, and learned without a prior.";
    report(hasPrior ? "prior" : "kind", message);
    return named as Detector;
  }
  // A kind checks its response and its prior as part of a sweep. The references are checked above.
  const noise = { kind: "power-law", amplitudeNm: 1 };
  const sweep = sweepSchema.parse({ noise, companions: "all", referenceFrames: 2 ** 31 });
  const instrument = String(request.instrument);
  const resolving = { sweep, catalogue, instrument, model: summary, truth: summary };
  return kind.resolve(named, resolving, report).detector;
}

export function planDetectors(context: ObservedWith, report: Report): Detector[] {
  const inputs = context.request.detectors ?? [{ kind: "raw", uncertainty: "pooled" }];
  const detectors = inputs.map((input, i) =>
    resolveDetector(input, context, within(`detectors[${i}]`, report)),
  );
  detectors.forEach(({ name }, i) => {
    if (detectors.findIndex((other) => other.name === name) === i) return;
    report(`detectors[${i}].name`, `"${name}" is taken. Give each detector its own name.`);
  });
  const cells = detectors.flatMap((each) => ("cutoffs" in each ? each.cutoffs : [0])).length;
  if (cells > MOST_CELLS) {
    report(
      "detectors",
      `have ${cells} cutoffs in all, past the limit of ${MOST_CELLS}. List fewer.`,
    );
  }
  return detectors;
}
