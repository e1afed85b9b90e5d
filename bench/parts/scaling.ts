import { medians, rounded, timeRatio } from "../figures.ts";
import { highWaterMb } from "../memory.ts";
import { type Part, warmStack } from "../part.ts";
import { metric, simulateSeconds } from "../stack.ts";

/** Only the stack that is timed runs, since even an idle one takes a little of the cores. */
export const workers: Part = async (bench) => {
  // Even numbers of batches, so that neither of two workers stands idle at the end.
  const [short, long] = [6000, 20_000].map((datasets) => ({
    ...bench.reference.sweep("benchmark"),
    datasets,
  }));
  async function timeWorkers(count: number): Promise<number[]> {
    const stack = await warmStack(bench, { env: { FLUXFLOOR_THREADS: "1" }, workers: count });
    const seconds = [await stack.run(long), await stack.run(short)].map(simulateSeconds);
    await stack.stop();
    return seconds;
  }
  const found = await medians(bench.repeats, async () => {
    const [[one, oneShort], [two, twoShort]] = [await timeWorkers(1), await timeWorkers(2)];
    const stack = await warmStack(bench);
    const threads = simulateSeconds(await stack.run({ ...short, batchSize: short.datasets }));
    const mb = highWaterMb(stack.workers[0].pid());
    await stack.stop();
    return { one, oneShort, two, twoShort, threads, mb };
  });
  return [
    {
      measure: "Two one-thread workers ÷ one, in speed, over 20 batches",
      ...timeRatio(found.one, found.two),
      atLeast: 1.8,
    },
    { measure: "  over 6 batches", ...timeRatio(found.oneShort, found.twoShort) },
    {
      measure: "A sweep of one batch, all threads ÷ one, in speed",
      ...timeRatio(found.oneShort, found.threads),
    },
    {
      measure: "Peak memory of a worker on that one batch (MB)",
      value: found.mb,
      atMost: 1500,
    },
  ];
};

export const datasets: Part = async (bench) => {
  const stack = await warmStack(bench);
  const [worker] = stack.workers;
  const sweep = bench.reference.sweep("benchmark");
  const runAnew = async (
    factor: number,
  ): Promise<{ seconds: number; mb: number; kernel: number }> => {
    await worker.restart();
    const seconds = simulateSeconds(
      await stack.run({ ...sweep, datasets: factor * (sweep.datasets ?? 0) }),
    );
    return {
      seconds,
      mb: highWaterMb(worker.pid()),
      kernel: await metric(worker, "fluxfloor_kernel_seconds_total"),
    };
  };
  const found = await medians(bench.repeats, async () => {
    const [once, tenfold] = [await runAnew(1), await runAnew(10)];
    const outside = 1 - tenfold.kernel / tenfold.seconds;
    return {
      once: once.seconds,
      tenfold: tenfold.seconds,
      onceMb: once.mb,
      tenfoldMb: tenfold.mb,
      outside,
    };
  });
  return [
    {
      measure: "Time for 10 times the datasets",
      ...timeRatio(found.tenfold, found.once),
      atMost: 10.5,
    },
    {
      measure: "Workers' time outside the kernel, over those 50 batches (%)",
      value: 100 * found.outside,
      atMost: 5,
    },
    {
      measure: "Peak memory of a worker on 10 times the batches (MB)",
      value: found.tenfoldMb,
      atMost: 1000,
      detail: `on the usual number: ${rounded(found.onceMb)}`,
    },
  ];
};
