import { toyInstrument } from "../../src/toy-instrument.ts";

export const SMALL = { size: 11, modes: 6 };
export const VISIT_INPUTS = {
  instruments: {
    small: toyInstrument(SMALL),
    band: toyInstrument({ ...SMALL, wavelengthsNm: [540, 600] }),
  },
};

export const CYCLE = [
  { star: "reference", hours: 0.5 },
  { rollDeg: 0, hours: 1 },
  { rollDeg: 90, hours: 1 },
];

export function drift(clock, totalRmsNm = 3) {
  return { kind: "power-law", totalRmsNm, exponent: -1, ...clock };
}

/** Eight frames of a toy, with raw and covariance detectors. */
export function visitSweep(changes = {}) {
  return {
    instrument: "small",
    framesPerDataset: undefined,
    telescope: "roman-band-1",
    exposure: { starMagnitude: 3, hours: 2 },
    noise: drift({ timescaleHours: 2 }),
    detectors: [{ kind: "raw", name: "raw" }, { kind: "covariance" }],
    ...changes,
    visit: {
      cycle: CYCLE,
      referenceMagnitude: 1,
      slewMinutes: 20,
      rollMinutes: 10,
      framesPerStep: 2,
      ...changes.visit,
    },
  };
}
