// A sweep's table of frames. `framesPerDataset`, `referenceFrames` and `rollDeg` are ways to write
// a visit without a clock.
import {
  type Plan,
  rollsOf,
  type Spec,
  type Star,
  type Sweep,
  type Timeline,
  type Visit,
} from "@fluxfloor/contracts";
import { type Collector, frameLight } from "../instrument/telescope.ts";

/** A sweep while it is planned: its telescope, exposure and visit are resolved. */
export type PlannedSweep = Omit<Sweep, ResolvedField> &
  Pick<Spec, ResolvedField> & { timeline?: Timeline };
type ResolvedField = "telescope" | "exposure" | "visit" | "framesPerDataset";

/** The rolls at which a sweep sees its target. */
export function rollAngles({
  rollDeg,
  timeline,
}: Pick<PlannedSweep, "rollDeg" | "timeline">): number[] {
  if (timeline) return rollsOf(timeline.steps);
  return rollDeg === undefined ? [0] : [0, rollDeg];
}

/** The frames of a timeline, each with the photons of its own length and star. */
export function timedVisit(
  { telescope, exposure, visit }: Pick<Spec, "telescope" | "exposure" | "visit">,
  { steps, frames }: Timeline,
  pixelsPerLambdaD: number,
): Visit {
  const length = frames / steps.length;
  return steps.flatMap(({ star, rollDeg, startHours, hours: stepHours }) => {
    const hours = stepHours / length;
    const magnitude = star === "target" ? exposure?.starMagnitude : visit?.referenceMagnitude;
    const light = frameLight(
      telescope as Collector,
      magnitude ?? Number.NaN,
      3600 * hours,
      pixelsPerLambdaD,
    );
    return Array.from({ length }, (_, i) => ({
      star,
      rollDeg,
      startHours: startHours + i * hours,
      hours,
      ...light,
    }));
  });
}

/** Without a clock, `referenceFrames` is 0 where no detector uses them. */
export function visitOf(
  { spec, derived, pixelsPerLambdaD }: Plan,
  referenceFrames = spec.referenceFrames ?? 0,
): Visit {
  if (derived?.visit && pixelsPerLambdaD) return timedVisit(spec, derived.visit, pixelsPerLambdaD);
  const { framesPerDataset, photons = null } = spec;
  const step = (star: Star, rollDeg: number, length: number): Visit =>
    Array.from({ length }, () => ({ star, rollDeg, startHours: null, hours: 1, photons }));
  const rolls = rollAngles(spec);
  const target = rolls.flatMap((roll) => step("target", roll, framesPerDataset / rolls.length));
  return [...step("reference", 0, referenceFrames), ...target];
}
