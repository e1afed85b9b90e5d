import { type Figure, rounded } from "../figures.ts";
import { highWaterMb } from "../memory.ts";
import { flightStack, type Part } from "../part.ts";
import { simulateSeconds } from "../stack.ts";

const DATASETS = 2e7;
/** The covariance detector's limits at 5σ, by a saddlepoint approximation. */
const SADDLEPOINT = { linear: 7.5e-10, quadratic: 5.6e-7 };

export const direct: Part = async (bench) => {
  const stack = await flightStack(bench);
  const numpy = await bench.reference.runNumpy("benchmark");
  const numpyEach = numpy.simulate / (bench.reference.sweep("benchmark").datasets ?? 0);
  const figures: Figure[] = [];
  for (const [name, expected] of Object.entries(SADDLEPOINT)) {
    const sweep = await stack.run({
      ...bench.reference.sweep(name),
      detectors: [{ kind: "covariance" }],
      sampling: "direct",
      datasets: DATASETS,
      target: { fpr: 2.87e-7, tpr: 0.9 },
    });
    const limit = (await stack.client.getLimits(sweep.id)).limits[0].fluxRatio ?? Number.NaN;
    const each = simulateSeconds(sweep) / DATASETS;
    figures.push(
      {
        measure: `${name}.json at 5σ: distance from ${expected} (%)`,
        value: 100 * Math.abs(limit / expected - 1),
        atMost: 5,
        detail: `limit ${rounded(limit)}`,
      },
      {
        measure: "  a direct dataset ÷ one of NumPy's (%)",
        value: (100 * each) / numpyEach,
        atMost: 1,
        detail: `${rounded(1e6 * each)} µs ÷ ${rounded(1e6 * numpyEach)} µs`,
      },
    );
    await stack.client.getRoc(sweep.id, {});
  }
  const value = highWaterMb(stack.results.pid());
  return [
    ...figures,
    {
      measure: "Peak memory of the results service, ROC curves included (MB)",
      value,
      atMost: 1000,
    },
  ];
};
