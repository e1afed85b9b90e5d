// What an observation asks of any detector. Each kind makes its own checks.
import type {
  Detector,
  DetectorInput,
  InstrumentSummary,
  ObservationLimits,
  ObservationPlan,
  ObservationRequest,
} from "@fluxfloor/contracts";
import type { ResolveContext } from "../detectors/kind.ts";
import { kindOf } from "../detectors/registry.ts";
import { resolveEach } from "../detectors/resolve.ts";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import { cutoffsOf } from "../statistics/cells.ts";

export interface ObservedWith {
  request: ObservationRequest;
  frames: ObservationPlan["frames"];
  pixels: number;
  /** Every frame has a start. */
  hasClock: boolean;
  catalogue: Catalogue;
  /** Of a stored instrument. */
  summary: InstrumentSummary | undefined;
  limits: ObservationLimits;
}

/** Detectors and cutoffs together. Each is a search, with maps of its own. */
const MOST_CELLS = 100;

/** How many frames a detector can learn from. Without references, KLIP takes the rolls' own. */
function libraryOf(input: DetectorInput, { rolls, references }: ObservedWith["frames"]): number {
  const isFromScience = references === 0 && rolls.length > 1 && "klipComponents" in input;
  return isFromScience ? rolls.reduce((a, b) => a + b) : references;
}

function contextOf(input: DetectorInput, observed: ObservedWith, report: Report): ResolveContext {
  const { request, frames, summary, limits } = observed;
  for (const field of ["model", "modelError"] as const) {
    if (input[field]) report(field, "is for sweeps. An observation's instrument is its model.");
  }
  // Only raw is searched by correlation. Any other detector's time grows as the pixels squared.
  if (input.kind === "learned" && !input.prior && observed.pixels > limits.maxBasisPixels) {
    const limit = `the limit of ${limits.maxBasisPixels} (FLUXFLOOR_MAX_BASIS_PIXELS)`;
    report("", `its ${observed.pixels} pixels are past ${limit}. Use raw, with klipComponents.`);
  }
  const library = libraryOf(input, frames);
  if (kindOf(input).fewestReferences(input) > 1 && library > limits.maxFrames) {
    const limit = `the limit of ${limits.maxFrames} (FLUXFLOOR_MAX_FRAMES)`;
    report("", `${library} frames to learn from are past ${limit}. Add neighbours together.`);
  }
  return {
    catalogue: observed.catalogue,
    model: summary && { ...summary, name: String(request.instrument) },
    pixels: observed.pixels,
    references: library,
    hasScatter: frames.rolls.some((count) => count > 1),
    hasClock: observed.hasClock,
    hasSensor: request.telemetry !== undefined,
    maxBasisPixels: limits.maxBasisPixels,
  };
}

export function planDetectors(observed: ObservedWith, report: Report): Detector[] {
  const detectors = resolveEach(
    {
      listed: observed.request.detectors,
      defaults: () => [{ kind: "raw", uncertainty: "pooled" }],
    },
    (input, reportHere) => contextOf(input, observed, reportHere),
    report,
  ).map(({ detector }) => detector);
  const cells = detectors.flatMap(cutoffsOf).length;
  if (cells > MOST_CELLS) {
    const limit = `the limit of ${MOST_CELLS}`;
    report("detectors", `have ${cells} cutoffs in all, past ${limit}. List fewer.`);
  }
  return detectors;
}
