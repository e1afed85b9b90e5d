import type { Best, SweepInput } from "@fluxfloor/contracts";
import { VISITS } from "@fluxfloor/contracts";
import { INSTRUMENT } from "../sweeps.ts";
import { bestOf, type DetectorInput, describeBest, type Experiment } from "./experiment.ts";

const MODEL_ERROR = 0.1;
const TELEMETRY = { modes: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11], errorNm: 0.01 };
const QUADRATIC: DetectorInput = {
  kind: "projection",
  response: "quadratic",
  modes: 100,
  cutoffs: [10, 30, 100, 300],
};

function drift(totalRmsNm: number, timescaleHours: number, exponent = -2) {
  return { kind: "power-law", name: "drift", totalRmsNm, exponent, timescaleHours } as const;
}

/** A V = 5 star, and a companion at 6 λ/D. */
function visitSweep(
  hours: number,
  noise: SweepInput["noise"],
  detectors: DetectorInput[],
): SweepInput {
  return {
    instrument: INSTRUMENT,
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours },
    visit: { preset: "roman-os11", telemetry: TELEMETRY },
    noise,
    companions: [{ separation: 6 }],
    detectors,
    datasets: 1000,
    seed: 1,
  };
}

function everyDetector(sizeNm: number, timescaleHours: number): DetectorInput[] {
  const wrong = { modelError: MODEL_ERROR, prior: drift(2 * sizeNm, timescaleHours / 6, -1) };
  const cutoffs = [3, 10, 30, 99];
  return [
    { kind: "raw", name: "Reference" },
    { kind: "raw", name: "KLIP", klipComponents: 5 },
    { kind: "projection", name: "Linear", response: "linear", modes: 100, cutoffs },
    { kind: "covariance", name: "Covariance, exact" },
    { kind: "covariance", name: "Covariance, wrong", ...wrong },
    { kind: "raw", name: "Telemetry", telemetry: true, modelError: MODEL_ERROR },
  ];
}

/** Each way of processing 10 hours of roman-os11, against the drift's size and timescale. */
export const visitDetectors: Experiment = async (laboratory) => {
  const names = everyDetector(1, 1).map(({ name = "" }) => name);
  const rows = [["Drift (nm)", "Timescale (h)", "Rolls", ...names, "Quadratic"]];
  const cycle = VISITS["roman-os11"].cycle?.filter(({ star }) => star === "target");
  for (const sizeNm of [0.2, 2]) {
    for (const timescaleHours of [0.5, 5, 50]) {
      const sweep = visitSweep(
        10,
        drift(sizeNm, timescaleHours),
        everyDetector(sizeNm, timescaleHours),
      );
      const rolls = {
        ...sweep,
        visit: { preset: "roman-os11" as const, cycle },
        detectors: [{ kind: "raw" as const }],
      };
      const best: Best[] = [];
      for (const each of [rolls, sweep, { ...sweep, detectors: [QUADRATIC] }]) {
        best.push(...(await bestOf(laboratory, each)));
      }
      rows.push([`${sizeNm}`, `${timescaleHours}`, ...best.map(describeBest)]);
    }
  }
  return rows;
};

function withFiveSigma(best: Best): string {
  return `${describeBest(best)} (${best.fiveSigma?.toExponential(1)})`;
}

/** The limit against the hours on the target, with photons alone and with wavefront error. */
export const visitHours: Experiment = async (laboratory) => {
  const slew = { kind: "power-law", name: "slew", totalRmsNm: 0.05, per: "star" } as const;
  const noise = { kind: "sum" as const, parts: [drift(0.5, 5), slew] };
  const raw = { kind: "raw" } as const;
  const rows = [["Hours", "Raw, photons alone", "Raw", "Covariance"]];
  for (const hours of [1, 10, 100, 1000]) {
    const still = await bestOf(laboratory, visitSweep(hours, drift(0, 5), [raw]));
    const detectors = [raw, { kind: "covariance", modelError: MODEL_ERROR } as const];
    const drifting = await bestOf(laboratory, visitSweep(hours, noise, detectors));
    rows.push([`${hours}`, ...[...still, ...drifting].map(withFiveSigma)]);
  }
  return rows;
};
