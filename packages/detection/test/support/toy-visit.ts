export const DRIFT = {
  name: "drift",
  kind: "power-law",
  totalRmsNm: 3,
  exponent: -1,
  timescaleHours: 3,
};

/** Changes to `BASE`: a reference star and two rolls of unequal length, at which the toy has PSFs. */
export const TOY_VISIT = {
  framesPerDataset: undefined,
  telescope: "roman-band-1",
  exposure: { starMagnitude: 3, hours: 3 },
  visit: {
    referenceMagnitude: 1,
    slewMinutes: 20,
    framesPerStep: 3,
    cycle: [{ star: "reference", hours: 0.5 }, { hours: 1 }, { rollDeg: 90, hours: 2 }],
  },
  noise: DRIFT,
};

export const TWO_ROLLS = { framesPerStep: 3, cycle: TOY_VISIT.visit.cycle.slice(1) };
