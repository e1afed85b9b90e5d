import { medians, rounded, timeRatio } from "../figures.ts";
import { highWaterMb } from "../memory.ts";
import { type Part, WARM_UP, warmStack } from "../part.ts";
import { metric, simulateSeconds } from "../stack.ts";
import { benchmarkSweep } from "../sweeps.ts";

export const workers: Part = async (bench) => {
  // An even number of batches, so that neither of two workers stands idle at the end.
  const sweep = benchmarkSweep({ datasets: 6000, batchSize: 500 });
  const found = await medians(bench.repeats, async () => {
    const stack = await warmStack(bench, { env: { FLUXFLOOR_THREADS: "1" }, workers: 2 });
    await stack.run(benchmarkSweep(WARM_UP));
    const run = async (): Promise<number> => simulateSeconds(await stack.run(sweep));
    const two = await stack.workersSeconds(2, run);
    await stack.workers[1].stop();
    const one = await stack.workersSeconds(1, run);
    await stack.stop();
    return { one, two };
  });
  return [
    {
      measure: "Two one-thread workers ÷ one, in speed, over 12 batches",
      ...timeRatio(found.one, found.two),
      atLeast: 1.8,
    },
  ];
};

export const datasets: Part = async (bench) => {
  const stack = await warmStack(bench);
  const [worker] = stack.workers;
  async function runAnew(count: number): Promise<{ seconds: number; mb: number; kernel: number }> {
    await worker.restart();
    return {
      seconds: simulateSeconds(await stack.run(benchmarkSweep({ datasets: count }))),
      mb: highWaterMb(worker.pid()),
      kernel: await metric(worker, "fluxfloor_kernel_seconds_total"),
    };
  }
  const found = await medians(bench.repeats, async () => {
    const [once, tenfold] = [await runAnew(800), await runAnew(8000)];
    return {
      once: once.seconds,
      tenfold: tenfold.seconds,
      onceMb: once.mb,
      tenfoldMb: tenfold.mb,
      outside: 1 - tenfold.kernel / tenfold.seconds,
    };
  });
  return [
    {
      measure: "Time for 10 times the datasets",
      ...timeRatio(found.tenfold, found.once),
      atMost: 10.5,
    },
    {
      measure: "Workers' time outside the kernel, over those 8 batches (%)",
      value: 100 * found.outside,
      atMost: 5,
    },
    {
      measure: "Peak memory of a worker on 10 times the datasets (MB)",
      value: found.tenfoldMb,
      atMost: 1000,
      detail: `on the fewer: ${rounded(found.onceMb)}`,
    },
  ];
};
