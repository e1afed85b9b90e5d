import { bestOf, type DetectorInput, type Experiment, paperSweep } from "./experiment.ts";

const AMPLITUDE_NM = 130;

/** Fewer datasets where each costs more, so the target is one that 100 can measure. */
const CASES = [
  { referenceFrames: 20, datasets: 600, components: [5, 10, 15, 19] },
  { referenceFrames: 100, datasets: 300, components: [10, 20, 40, 70, 99] },
  { referenceFrames: 500, datasets: 100, components: [20, 50, 120, 250, 450] },
];

function learnedFrom(name: string, exponent: number): DetectorInput {
  return {
    kind: "learned",
    name,
    prior: { kind: "power-law", amplitudeNm: AMPLITUDE_NM, exponent },
  };
}

const LEARNED: DetectorInput[] = [
  { kind: "learned", name: "No prior" },
  learnedFrom("Wrong prior", -1),
  learnedFrom("True prior", -2),
];

/** The learned detector against KLIP at its best, on the same reference frames. */
export const learned: Experiment = async (laboratory) => {
  const rows = [
    ["Photons", "References", "Datasets", "KLIP", ...LEARNED.map(({ name = "" }) => name)],
  ];
  for (const peakPerFrame of [undefined, 1e8]) {
    for (const { components, ...sizes } of CASES) {
      const klips = components.map(
        (klipComponents): DetectorInput => ({
          kind: "raw",
          name: `${klipComponents}`,
          uncertainty: "pooled",
          klipComponents,
        }),
      );
      const best = await bestOf(laboratory, {
        ...paperSweep(AMPLITUDE_NM, 4, [...klips, ...LEARNED]),
        ...sizes,
        photons: peakPerFrame ? { peakPerFrame } : undefined,
        target: { fpr: 0.05 },
        batchSize: 50,
      });
      const limits = best.map(({ fluxRatio }) => fluxRatio ?? Infinity);
      const klip = Math.min(...limits.slice(0, klips.length));
      rows.push([
        peakPerFrame?.toExponential().replace("+", "") ?? "none",
        `${sizes.referenceFrames}`,
        `${sizes.datasets}`,
        `${klip.toExponential(1)} (${components[limits.indexOf(klip)]})`,
        ...limits
          .slice(klips.length)
          .map((own) => `${own.toExponential(1)} (${(klip / own).toFixed(1)}×)`),
      ]);
    }
  }
  return rows;
};
