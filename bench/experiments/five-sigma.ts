import { FIVE_SIGMA } from "../sweeps.ts";
import { type Experiment, paperSweep } from "./experiment.ts";

const REGIMES = [
  { title: "Linear, 6.5 λ/D", amplitudeNm: 10, separation: 6.5 },
  { title: "Quadratic, 4 λ/D", amplitudeNm: 130, separation: 4 },
];

export const fiveSigma: Experiment = async ({ stack }) => {
  const rows = [["Experiment", "Measured"]];
  for (const { title, amplitudeNm, separation } of REGIMES) {
    const { id } = await stack.run({ ...paperSweep(amplitudeNm, separation, []), ...FIVE_SIGMA });
    const [{ fluxRatio }] = (await stack.client.getLimits(id)).limits;
    rows.push([title, fluxRatio?.toExponential(2) ?? "none"]);
  }
  return rows;
};
