import { BUILTIN_INSTRUMENT, type ProjectionDetector, type SweepInput } from "@fluxfloor/contracts";
import type { Preset } from "../form/start-from.tsx";

type Detectors = NonNullable<SweepInput["detectors"]>;

const LADDER = [0, 1, 2, 3, 5, 10, 20, 38, 70, 100, 200, 400, 528, 1000];
const upTo = (highest: number): number[] => LADDER.filter((cutoff) => cutoff <= highest);

/** The paper can be read as either kind of σ, so its experiments run both. */
function bothWays(
  name: string,
  response: ProjectionDetector["response"],
  modes: number,
  cutoffs: number[],
  region: ProjectionDetector["region"] = "dark-hole",
): Detectors {
  const shared = { kind: "projection", response, modes, region, cutoffs } as const;
  return [
    { name, ...shared, uncertainty: "per-observable" },
    { name: `${name}-pooled`, ...shared, uncertainty: "pooled" },
  ];
}

function experiment(
  name: string,
  amplitudeNm: number,
  separation: number,
  projections: Detectors,
): SweepInput {
  return {
    name,
    instrument: BUILTIN_INSTRUMENT,
    noise: { kind: "power-law", amplitudeNm, exponent: -2 },
    companions: [{ separation, angleDeg: 0 }],
    framesPerDataset: 20,
    precision: 0.05,
    seed: 1,
    detectors: [
      { name: "raw", kind: "raw", uncertainty: "per-observable" },
      { name: "raw-pooled", kind: "raw", uncertainty: "pooled" },
      ...projections,
      { name: "covariance", kind: "covariance" },
    ],
  };
}

export const PRESETS: Record<string, Preset & { values: SweepInput }> = {
  visit: {
    label: "A Roman visit: a planet at 250 mas, V = 5, in 10 hours",
    description:
      "A reference star and two rolls in band 1, while 0.5 nm of wavefront error wanders over 5 hours.",
    values: {
      name: "V = 5 in 10 hours",
      instrument: BUILTIN_INSTRUMENT,
      telescope: "roman-band-1",
      exposure: { starMagnitude: 5, hours: 10 },
      visit: "roman-os11",
      noise: { kind: "power-law", totalRmsNm: 0.5, timescaleHours: 5 },
      companions: [{ separationMas: 250 }],
      precision: 0.1,
    },
  },
  quadratic: {
    label: "The paper's quadratic regime, at 4 λ/D",
    description:
      "Large wavefront errors, with the full and the diagonal response of 100 modes and a random control.",
    values: experiment("quadratic", 130, 4, [
      ...bothWays("quadratic", "quadratic", 100, upTo(528)),
      ...bothWays("diagonal", "quadratic-diagonal", 100, LADDER),
      bothWays("random", "random", 528, [0, 70])[1],
    ]),
  },
  linear: {
    label: "The paper's linear regime, at 6.5 λ/D",
    description:
      "Small wavefront errors, with the linear response over the dark hole and over the whole frame.",
    values: experiment("linear", 10, 6.5, [
      ...bothWays("linear", "linear", 528, LADDER),
      ...bothWays("linear-frame", "linear", 528, [0, 528, 1000, 2000, 2500, 2727, 3000], "frame"),
    ]),
  },
  "quadratic-wide": {
    label: "The paper's appendix, at 6.5 λ/D",
    description:
      "Large wavefront errors, with the full and the diagonal response of all 528 modes.",
    values: experiment("quadratic-wide", 130, 6.5, [
      ...bothWays("quadratic", "quadratic", 528, upTo(400)),
      ...bothWays("diagonal", "quadratic-diagonal", 528, LADDER),
    ]),
  },
  "contrast-curve": {
    label: "A contrast curve and map",
    description: "The default detectors at every position that has a PSF. It suits any instrument.",
    values: {
      name: "contrast curve",
      instrument: BUILTIN_INSTRUMENT,
      noise: { kind: "power-law", amplitudeNm: 130, exponent: -2 },
      companions: "all",
      precision: 0.1,
    },
  },
};
