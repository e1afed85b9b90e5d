import {
  bestOf,
  CUTOFFS,
  type DetectorInput,
  describeBest,
  type Experiment,
  paperSweep,
} from "./experiment.ts";

const EXPERIMENTS = [
  { title: "Linear, 6.5 λ/D", amplitudeNm: 10, separation: 6.5, response: "linear", modes: 528 },
  { title: "Quadratic, 4 λ/D", amplitudeNm: 130, separation: 4, response: "quadratic", modes: 100 },
  {
    title: "Diagonal, 4 λ/D",
    amplitudeNm: 130,
    separation: 4,
    response: "quadratic-diagonal",
    modes: 100,
  },
  {
    title: "Diagonal, 6.5 λ/D",
    amplitudeNm: 130,
    separation: 6.5,
    response: "quadratic-diagonal",
    modes: 528,
  },
] as const;

const UNCERTAINTIES = ["pooled", "per-observable"] as const;

/** The paper's experiments, with both regions and both uncertainties. */
export const paper: Experiment = async (laboratory) => {
  const rows = [["Experiment", "σ", "Raw", "Dark hole", "Frame", "Covariance"]];
  for (const { title, amplitudeNm, separation, response, modes } of EXPERIMENTS) {
    const cutoffs = [...CUTOFFS, 528, 1000, 2000];
    const projection = { kind: "projection", response, modes } as const;
    const detectors = UNCERTAINTIES.flatMap((uncertainty): DetectorInput[] => [
      { kind: "raw", uncertainty },
      { ...projection, uncertainty, cutoffs },
      {
        ...projection,
        name: `frame ${uncertainty}`,
        uncertainty,
        region: "frame",
        cutoffs: [...cutoffs, 2727],
      },
    ]);
    const sweep = paperSweep(amplitudeNm, separation, [...detectors, { kind: "covariance" }]);
    const cells = (await bestOf(laboratory, sweep)).map(describeBest);
    rows.push([title, UNCERTAINTIES[0], ...cells.slice(0, 3), cells[6]]);
    rows.push(["", UNCERTAINTIES[1], ...cells.slice(3, 6), ""]);
  }
  return rows;
};

/** Limits at 4 λ/D as the wavefront error grows from the linear regime into the quadratic one. */
export const regimes: Experiment = async (laboratory) => {
  const rows = [
    [
      "`amplitudeNm`",
      "Quadratic pixels",
      "Raw",
      "Raw, pooled",
      "Linear, pooled",
      "Quadratic, pooled",
      "Covariance",
    ],
  ];
  const projection = { kind: "projection", modes: 100, uncertainty: "pooled" } as const;
  const cutoffs = CUTOFFS.filter((cutoff) => cutoff <= 100);
  for (const amplitudeNm of [1, 3, 10, 30, 100, 300]) {
    const { stack } = laboratory;
    const { id } = await stack.run(
      paperSweep(amplitudeNm, 4, [
        { kind: "raw" },
        { kind: "raw", uncertainty: "pooled" },
        { ...projection, response: "linear", cutoffs },
        { ...projection, response: "quadratic", cutoffs },
        { kind: "covariance" },
      ]),
    );
    const { quadraticShare } = await stack.client.getRegime(id);
    const { best } = await stack.client.getLimits(id);
    rows.push([
      String(amplitudeNm),
      `${Math.round(100 * quadraticShare)}%`,
      ...best.map(describeBest),
    ]);
  }
  return rows;
};
