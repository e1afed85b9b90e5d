import { buildRecipe, FLIGHT, requireInReference } from "../instrument.ts";
import { INSTRUMENT } from "../sweeps.ts";
import {
  bestOf,
  CUTOFFS,
  type DetectorInput,
  describeBest,
  type Experiment,
  paperSweep,
} from "./experiment.ts";

const REGIMES = [
  { title: "Linear, 6.5 λ/D", amplitudeNm: 10, separation: 6.5, response: "linear" },
  { title: "Quadratic, 4 λ/D", amplitudeNm: 130, separation: 4, response: "quadratic" },
] as const;

/** Frames from the misaligned instrument, for detectors that know it or believe the design. */
export const mismatch: Experiment = async (laboratory) => {
  const { stack, reference } = laboratory;
  const [recipe, ...flags] = reference
    ? [
        "roman-hlc-misaligned.recipe.json",
        "--design",
        requireInReference(laboratory, FLIGHT.design),
      ]
    : ["roman-like-misaligned.recipe.yaml"];
  await buildRecipe(`examples/${recipe}`, ...flags, "--name", "misaligned", "--server", stack.url);

  const rows = [["Experiment", "Detector", "True model", "Design as model"]];
  for (const { title, amplitudeNm, separation, response } of REGIMES) {
    const projection = {
      kind: "projection",
      response,
      modes: 100,
      cutoffs: CUTOFFS.slice(0, -2),
    } as const;
    const prior = (exponent: number) => ({ kind: "power-law", amplitudeNm, exponent }) as const;
    const kinds: Record<string, DetectorInput> = {
      Raw: { kind: "raw" },
      "Raw, pooled": { kind: "raw", uncertainty: "pooled" },
      Projection: projection,
      "Projection, pooled": { ...projection, uncertainty: "pooled" },
      Covariance: { kind: "covariance" },
      "Covariance, prior exponent −1": { kind: "covariance", prior: prior(-1) },
      "Covariance, flat prior": { kind: "covariance", prior: prior(0) },
    };
    const detectors = Object.entries(kinds).flatMap(([name, detector]) => [
      { ...detector, name },
      { ...detector, name: `${name}, design`, model: INSTRUMENT },
    ]);
    const sweep = { ...paperSweep(amplitudeNm, separation, detectors), instrument: "misaligned" };
    const cells = (await bestOf(laboratory, sweep)).map(describeBest);
    Object.keys(kinds).forEach((name, i) => {
      rows.push([i === 0 ? title : "", name, cells[2 * i], cells[2 * i + 1]]);
    });
  }
  return rows;
};
