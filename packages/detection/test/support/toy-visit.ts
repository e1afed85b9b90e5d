import { CYCLE, drift, visitSweep } from "./visits.ts";

export const DRIFT = drift({ name: "drift", timescaleHours: 3 });

/** On the larger toy, with rolls of unequal length and the default detectors. */
export const TOY_VISIT = visitSweep({
  instrument: "toy",
  exposure: { starMagnitude: 3, hours: 3 },
  visit: { rollMinutes: 0, framesPerStep: 3, cycle: CYCLE.with(2, { rollDeg: 90, hours: 2 }) },
  noise: DRIFT,
  detectors: undefined,
});

export const TWO_ROLLS = { framesPerStep: 3, cycle: TOY_VISIT.visit.cycle.slice(1) };
