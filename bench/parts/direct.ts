import { toySweep } from "../../test/support/toy.ts";
import { rounded } from "../figures.ts";
import { highWaterMb } from "../memory.ts";
import { numpyBaseline } from "../numpy.ts";
import { type Part, warmStack } from "../part.ts";
import { simulateSeconds } from "../stack.ts";
import { benchmarkSweep, FIVE_SIGMA } from "../sweeps.ts";

export const direct: Part = async (bench) => {
  const numpy = (await numpyBaseline(bench)).secondsPerDataset;
  const stack = await warmStack(bench);
  const { detectors, sampling } = FIVE_SIGMA;
  const datasets = 300_000;
  const each =
    simulateSeconds(await stack.run(benchmarkSweep({ detectors, sampling, datasets }))) / datasets;

  // What the results service holds depends on the number of terms alone, so one mode will do.
  const noise = { kind: "per-mode" as const, rmsNm: [0, 0, 0, 1] };
  const { id } = await stack.run(toySweep({ ...FIVE_SIGMA, noise }));
  await stack.client.getRoc(id, {});
  return [
    {
      measure: "A directly sampled dataset ÷ one of NumPy's (%)",
      value: (100 * each) / numpy,
      atMost: 1,
      detail: `${rounded(1e6 * each)} µs ÷ ${rounded(1e6 * numpy)} µs`,
    },
    {
      measure: "Peak memory of the results service at 5σ, with a ROC (MB)",
      value: highWaterMb(stack.results.pid()),
      atMost: 1000,
    },
  ];
};
