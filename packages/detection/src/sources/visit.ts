// `framesPerDataset`, `referenceFrames` and `rollDeg` are ways to write a visit without a clock.
import type { Spec, Star, Sweep, Visit } from "@fluxfloor/contracts";

/** The rolls at which a sweep sees its target. */
export function rollAngles({ rollDeg }: Pick<Sweep, "rollDeg">): number[] {
  return rollDeg === undefined ? [0] : [0, rollDeg];
}

/** `referenceFrames` is 0 where no detector uses them. */
export function visitOf(spec: Spec, referenceFrames: number): Visit {
  const { framesPerDataset, photons = null } = spec;
  const step = (star: Star, rollDeg: number, length: number): Visit =>
    Array.from({ length }, () => ({ star, rollDeg, startHours: null, hours: 1, photons }));
  const rolls = rollAngles(spec);
  const target = rolls.flatMap((roll) => step("target", roll, framesPerDataset / rolls.length));
  return [...step("reference", 0, referenceFrames), ...target];
}
