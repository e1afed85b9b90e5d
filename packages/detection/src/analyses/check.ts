import {
  type AnalysisQuery,
  type AnalysisRequest,
  type Detector,
  type FluxfloorError,
  fieldErrors,
  isFixedFilter,
  type Plan,
  type Position,
  type ProjectionDetector,
} from "@fluxfloor/contracts";
import { describePosition, samePosition } from "../instrument/positions.ts";

function refuse(path: string, message: string): FluxfloorError {
  return fieldErrors("invalid-request", [{ path, message }]);
}

export function projectionNamed(
  { spec }: Plan,
  name: string,
  path = "detector",
): ProjectionDetector {
  const projections = spec.detectors.filter((detector) => detector.kind === "projection");
  const found = projections.find((detector) => detector.name === name);
  if (found) return found;
  const names = projections.map((detector) => detector.name).join(", ");
  const cure = names ? `Choose from: ${names}.` : "It has none.";
  throw refuse(path, `"${name}" is not one of the sweep's projection detectors. ${cure}`);
}

function checkVisit({ spec }: Plan): void {
  if (spec.visit) return;
  throw refuse(
    "",
    "Only a sweep with a visit has a budget and a noise floor. Add visit: roman-os11.",
  );
}

/** A detector that has a budget. The name may be left out where the sweep has only one. */
export function filterNamed({ spec }: Plan, name: string | undefined): Detector {
  const filters = spec.detectors.filter(isFixedFilter);
  const found = filters.filter((detector) => name === undefined || detector.name === name);
  if (found.length === 1) return found[0];
  const cause =
    name === undefined
      ? "must name a fixed filter."
      : `"${name}" is not one of the sweep's fixed filters.`;
  const cure =
    filters.length > 0
      ? `Choose from: ${filters.map((detector) => detector.name).join(", ")}.`
      : "The sweep has none: add covariance, or a pooled raw or projection, without KLIP or telemetry.";
  throw refuse("detector", `${cause} ${cure}`);
}

/** The first of the sweep's companions that fits what the query gives. */
export function chosenCompanion({ spec }: Plan, query: AnalysisQuery<"frames">): Position {
  const found = spec.companions.find((companion) => {
    const { separation = companion.separation, angleDeg = companion.angleDeg } = query;
    return samePosition(companion, { separation, angleDeg });
  });
  if (found) return found;
  throw refuse(
    "separation",
    `the sweep has no companion there. Its first is at ${describePosition(spec.companions[0])}.`,
  );
}

function checkCutoff(plan: Plan, detector: ProjectionDetector, cutoff: number, path: string): void {
  const observables = plan.observables[plan.spec.detectors.indexOf(detector)];
  if (cutoff < observables) return;
  throw refuse(
    path,
    `${cutoff} leaves none of the ${observables} observables of "${detector.name}".`,
  );
}

/** Throws `invalid-request` where an analysis does not fit the sweep. */
export function checkAnalysis(plan: Plan, { kind, query }: AnalysisRequest): void {
  if ("dataset" in query && query.dataset >= plan.spec.datasets) {
    throw refuse("dataset", `the sweep's datasets are numbered 0 to ${plan.spec.datasets - 1}.`);
  }
  if (kind === "budget" || kind === "noise-floor") {
    checkVisit(plan);
    if (kind === "noise-floor" || query.detector !== undefined) filterNamed(plan, query.detector);
  }
  if (kind === "frames") chosenCompanion(plan, query);
  if (kind === "spectrum") projectionNamed(plan, query.detector);
  if (kind === "projection") {
    checkCutoff(plan, projectionNamed(plan, query.detector), query.cutoff, "cutoff");
  }
  if (kind !== "angles") return;
  const first = projectionNamed(plan, query.first, "first");
  const second = projectionNamed(plan, query.second, "second");
  checkCutoff(plan, first, query.firstCutoff, "firstCutoff");
  checkCutoff(plan, second, query.secondCutoff, "secondCutoff");
  if (first.region === second.region) return;
  throw refuse(
    "second",
    `its region is ${second.region} and the first's is ${first.region}. Angles need one region.`,
  );
}
