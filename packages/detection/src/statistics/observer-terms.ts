import { deltaMagOf, derivedOf, inMas, type Limit, type Plan } from "@fluxfloor/contracts";
import { assumptionsOf } from "../detectors/assumptions.ts";

/** Adds to a sweep's limits what follows from its plan: mas, Δmag, a moved PSF, and assumptions. */
export function observerTerms(plan: Plan): <T extends Limit>(limit: T) => T {
  const { masPerLambdaD } = derivedOf(plan);
  const keyOf = (at: Pick<Limit, "separation" | "angleDeg">): string =>
    `${at.separation} ${at.angleDeg}`;
  const shifted = new Set(plan.shifted?.map((index) => keyOf(plan.spec.companions[index])));
  const assumed = new Map(
    plan.spec.detectors.map((each) => [each.name, assumptionsOf(each, plan)]),
  );
  return (limit) => ({
    ...limit,
    ...(masPerLambdaD ? { separationMas: inMas(limit.separation, masPerLambdaD) } : {}),
    deltaMag: deltaMagOf(limit.fluxRatio),
    psfShifted: shifted.has(keyOf(limit)),
    assumes: assumed.get(limit.detector),
  });
}
