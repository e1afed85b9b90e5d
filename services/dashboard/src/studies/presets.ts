import type { StudyInput } from "@fluxfloor/contracts";

/** The studies in examples/, by the names of their files. A test holds the two together. */
export const STUDY_PRESETS: Record<string, StudyInput> = {
  "wavefront-error": {
    name: "Limit against wavefront error",
    sweep: {
      noise: { kind: "power-law" },
      companions: [{ separation: 4 }],
      detectors: [
        { kind: "raw", uncertainty: "pooled" },
        {
          kind: "projection",
          response: "linear",
          uncertainty: "pooled",
          cutoffs: [3, 10, 30, 100],
        },
        {
          kind: "projection",
          response: "quadratic",
          modes: 100,
          uncertainty: "pooled",
          cutoffs: [3, 10, 30, 100],
        },
      ],
      sampling: "recombined",
      datasets: 4000,
      seed: 1,
    },
    vary: { "noise.totalRmsNm": { from: 0.03, to: 100, steps: 8 } },
  },
  "exposure-time": {
    name: "Hours to reach 1e-8",
    sweep: {
      telescope: "roman-band-1",
      noise: { kind: "power-law", totalRmsNm: 0.1 },
      companions: [{ separation: 6 }],
      detectors: [{ kind: "raw" }],
      sampling: "recombined",
      datasets: 4000,
      seed: 1,
    },
    vary: { "exposure.starMagnitude": [3, 5, 7, 9] },
    solve: { for: "exposure.hours", fluxRatio: 1e-8, from: 0.01, to: 1000 },
  },
  tolerances: {
    name: "Tolerance of each mode",
    sweep: {
      telescope: "roman-band-1",
      exposure: { starMagnitude: 5, hours: 10 },
      noise: { kind: "power-law" },
      companions: [{ separation: 4 }],
      detectors: [
        { kind: "raw" },
        {
          name: "projection",
          kind: "projection",
          response: "quadratic-diagonal",
          modes: 15,
          cutoffs: [14],
        },
      ],
      framesPerDataset: 10,
      sampling: "recombined",
      datasets: 4000,
      seed: 1,
    },
    vary: {
      "noise.onlyModes": [
        [2],
        [3],
        [4],
        [5],
        [6],
        [7],
        [8],
        [9],
        [10],
        [11],
        [12],
        [13],
        [14],
        [15],
      ],
    },
    solve: { for: "noise.totalRmsNm", fluxRatio: 1e-8, from: 0.01, to: 10 },
  },
  instruments: {
    name: "Two instruments",
    sweep: {
      noise: { kind: "power-law", totalRmsNm: 1 },
      companions: { separations: [3, 4, 5, 6, 7, 8, 9], anglesDeg: [0, 90, 180, 270] },
      detectors: [
        { kind: "raw" },
        { kind: "projection", response: "linear", uncertainty: "pooled", cutoffs: [30, 100] },
      ],
      sampling: "recombined",
      datasets: 4000,
      seed: 1,
    },
    vary: { instrument: ["roman-like", "roman-like-band"] },
  },
};
