// The observation that searches a simulated dataset as its sweep does.
import {
  type Detector,
  framesOf,
  mapReferences,
  type Plan,
  parseReference,
  type Visit,
} from "@fluxfloor/contracts";

export const TELEMETRY_FILE = "telemetry.csv";

/** Each cutoff is a search of its own, which raises every search p-value. */
const MOST_CUTOFFS = 4;

/** An observation has one instrument, and no noise for a prior to default to. */
function observing({ model, modelError, ...detector }: Detector, { spec }: Plan): object {
  if (detector.kind === "covariance") return { ...detector, prior: detector.prior ?? spec.noise };
  if (detector.kind !== "projection") return detector;
  const every = Math.ceil(detector.cutoffs.length / MOST_CUTOFFS);
  const last = detector.cutoffs.length - 1;
  return { ...detector, cutoffs: detector.cutoffs.filter((_, i) => (last - i) % every === 0) };
}

export function observationOf(plan: Plan, visit: Visit): object {
  const { spec, derived, pins } = plan;
  const telemetry = spec.detectors.some((each) => each.telemetry)
    ? spec.visit?.telemetry
    : undefined;
  const observation = {
    name: spec.name,
    frames: "frame-*.fits",
    // Without a telescope there is no pixel scale, and so no WCS to take the rolls from.
    rollDeg: derived?.masPerLambdaD ? undefined : spec.rollDeg,
    starPeak: framesOf(visit, "target")[0].photons?.peakPerFrame,
    instrument: spec.instrument,
    telemetry: telemetry && { table: TELEMETRY_FILE, errorNm: telemetry.errorNm },
    detectors: spec.detectors.map((detector) => observing(detector, plan)),
    target: spec.target,
  };
  return mapReferences(
    observation,
    (kind, text) => `${parseReference(text).name}@${pins[kind][text]}`,
  );
}
