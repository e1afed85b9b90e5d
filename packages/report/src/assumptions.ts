// What a limit assumes, in words.
import { ASSUMPTIONS, type Limit } from "@fluxfloor/contracts";

type Assuming = Pick<Limit, "detector" | "assumes">;

export const ASSUMPTIONS_NOTE =
  "A detector that assumes the exact model or the true noise was given the very instrument or wavefront statistics that were simulated. A real detector knows neither so well, and its limit is higher: try modelError and prior.";

/** "exact model, true noise". Empty where the limit assumes neither. */
export function assumptionText({ assumes = [] }: Pick<Limit, "assumes">): string {
  return assumes.map((assumption) => ASSUMPTIONS[assumption]).join(", ");
}

/** "the exact model and the true noise" */
export function assumptionPhrase({ assumes = [] }: Pick<Limit, "assumes">): string {
  return assumes.map((assumption) => `the ${ASSUMPTIONS[assumption]}`).join(" and ");
}

/** "covariance (assumes true noise)", where a detector's name heads its numbers. */
export function withAssumptions(limit: Assuming): string {
  const assumed = assumptionText(limit);
  return assumed ? `${limit.detector} (assumes ${assumed})` : limit.detector;
}

/** A sentence for each set of assumptions, naming its detectors. Empty where there are none. */
export function describeAssumptions(limits: Assuming[]): string {
  const groups = new Map<string, Set<string>>();
  for (const limit of limits) {
    const given = assumptionPhrase(limit);
    if (given) groups.set(given, (groups.get(given) ?? new Set()).add(limit.detector));
  }
  return [...groups]
    .map(([given, names]) => `The results of ${[...names].join(", ")} assume ${given}.`)
    .join(" ");
}
