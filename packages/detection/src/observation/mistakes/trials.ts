// A mistake shows in a search of the same frames with that mistake undone.
import type { ObservationSpec, Position } from "@fluxfloor/contracts";
import type { SearchInput } from "../apply-detectors.ts";
import type { ObservedFrames } from "../frames.ts";
import type { Searched } from "../searched.ts";

/** A search p-value so low that noise alone all but never raises a warning. */
export const BEYOND_DOUBT = 1e-3;

/** The input with changes, for its first detector and that detector's last cutoff alone. */
export function trialOf(
  { plan, frames, ...rest }: SearchInput,
  changes: { spec?: Partial<ObservationSpec>; frames?: Partial<ObservedFrames> },
): SearchInput {
  const [first] = plan.spec.detectors;
  const detector = "cutoffs" in first ? { ...first, cutoffs: first.cutoffs.slice(-1) } : first;
  return {
    ...rest,
    plan: { ...plan, spec: { ...plan.spec, detectors: [detector], ...changes.spec } },
    frames: { ...frames, ...changes.frames },
  };
}

/** Of a search's passes or outcomes, the one that a trial repeats. */
export function repeatedIn<T>({ plan }: SearchInput, cells: T[]): T {
  const [first] = plan.spec.detectors;
  return cells["cutoffs" in first ? first.cutoffs.length - 1 : 0];
}

/** A trial of frames whose values are changed a little, which leaves b as it was. */
export function mendedTrial(
  { input, first }: Searched,
  frames: Partial<ObservedFrames>,
): SearchInput {
  return { ...trialOf(input, { frames }), earlier: repeatedIn(input, first.passes).terms };
}

export function placeText({ separation, angleDeg }: Position): string {
  return `${separation.toFixed(1)} λ/D and ${Math.round((angleDeg + 720) % 360)}°`;
}
