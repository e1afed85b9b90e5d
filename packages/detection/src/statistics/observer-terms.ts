import { deltaMagOf, derivedOf, inMas, type Limit, type Plan } from "@fluxfloor/contracts";

/** Adds to a sweep's limits what follows from its plan: mas, Δmag, and whether the PSF was moved. */
export function observerTerms(plan: Plan): <T extends Limit>(limit: T) => T {
  const { masPerLambdaD } = derivedOf(plan);
  const keyOf = (at: Pick<Limit, "separation" | "angleDeg">): string =>
    `${at.separation} ${at.angleDeg}`;
  const shifted = new Set(plan.shifted?.map((index) => keyOf(plan.spec.companions[index])));
  return (limit) => ({
    ...limit,
    ...(masPerLambdaD ? { separationMas: inMas(limit.separation, masPerLambdaD) } : {}),
    deltaMag: deltaMagOf(limit.fluxRatio),
    psfShifted: shifted.has(keyOf(limit)),
  });
}
