// What photons cost, what recombining frames gains, and how well both are foreseen.
import type { Limit, SweepInput } from "@fluxfloor/contracts";
import { type Figure, quantile, rounded, timeRatio } from "../figures.ts";
import { instrumentFile } from "../instrument.ts";
import { coreSeconds, limitsOf, preparerFor, readInstrument, simulate } from "../local.ts";
import { highWaterMb } from "../memory.ts";
import { numpyBaseline } from "../numpy.ts";
import { type Part, warmStack } from "../part.ts";
import { type Stack, simulateSeconds, wholeSeconds } from "../stack.ts";
import { benchmarkSweep, pooledSweep } from "../sweeps.ts";

const PHOTONS = { photons: { peakPerFrame: 1e9, readNoise: 1 } };
const CURVE = {
  companions: "all",
  detectors: [{ kind: "raw", uncertainty: "pooled" }, { kind: "covariance" }],
} satisfies Partial<SweepInput>;

export const photons: Part = async (bench) => {
  const stack = await warmStack(bench);
  const time = async (changes: Partial<SweepInput>): Promise<number> =>
    wholeSeconds(await stack.run(benchmarkSweep({ ...changes, datasets: 2000 })));
  // The covariance weights are built beforehand.
  for (const changes of [{}, PHOTONS]) {
    await stack.run(benchmarkSweep({ ...CURVE, ...changes, datasets: 300 }));
  }
  return [
    {
      measure: "With photons ÷ without, the pilot included",
      ...timeRatio(await time(PHOTONS), await time({})),
      atMost: 5,
    },
    {
      measure: "The same at all positions, pooled raw and covariance",
      ...timeRatio(await time({ ...CURVE, ...PHOTONS }), await time(CURVE)),
      atMost: 10,
    },
  ];
};

/** Each cell's seconds × squared width of log c, which does not depend on the number of datasets. */
async function effort(
  stack: Stack,
  changes: Partial<SweepInput>,
): Promise<{ seconds: number; efforts: number[] }> {
  const sweep = await stack.run(benchmarkSweep(changes));
  const { limits } = await stack.client.getLimits(sweep.id);
  const seconds = simulateSeconds(sweep);
  const efforts = limits.map(
    ({ low, high }) => seconds * Math.log(Number(high) / Number(low)) ** 2,
  );
  return { seconds, efforts };
}

function medianRatio(above: number[], below: number[]): number {
  return quantile(
    above.map((value, cell) => value / below[cell]),
    0.5,
  );
}

export const recombined: Part = async (bench) => {
  const numpy = await numpyBaseline(bench);
  const stack = await warmStack(bench);
  const datasets = 4000;
  const [frames, dealt, counted, countedDealt] = [
    await effort(stack, { datasets }),
    await effort(stack, { sampling: "recombined", datasets: 48_000 }),
    await effort(stack, { ...PHOTONS, datasets: 2000 }),
    await effort(stack, { ...PHOTONS, sampling: "recombined", datasets: 16_000 }),
  ];
  const gain = medianRatio(frames.efforts, dealt.efforts);
  return [
    { measure: "Time × squared width: frames ÷ recombined", value: gain, atLeast: 3 },
    {
      measure: "The same: NumPy, with the intervals of frames, ÷ recombined",
      value: (gain * datasets * numpy.secondsPerDataset) / frames.seconds,
      atLeast: 4,
    },
    {
      measure: "The same with photons: frames ÷ recombined",
      value: medianRatio(counted.efforts, countedDealt.efforts),
      atLeast: 3,
    },
  ];
};

/** The same gain from the scatter of limits over seeds, which needs no trust in the intervals. */
export const recombinedScatter: Part = async (bench) => {
  const prepare = preparerFor(readInstrument(await instrumentFile(bench)));
  const seeds = 30;
  const [frames, dealt] = [
    { datasets: 400 },
    { sampling: "recombined" as const, datasets: 4000 },
  ].map((changes) => {
    const prepared = prepare(benchmarkSweep(changes));
    const { noise } = prepared.program;
    const { seconds, result: runs } = coreSeconds(() =>
      Array.from({ length: seeds }, (_, seed): Limit[] => {
        const program = { ...prepared.program, noise: { ...noise, seed } };
        return limitsOf(prepared, simulate({ ...prepared, program }, changes.datasets)).limits;
      }),
    );
    return runs[0].map((_, cell) => {
      const logs = runs.map((limits) => Math.log(Number(limits[cell].fluxRatio)));
      const mean = logs.reduce((a, b) => a + b) / seeds;
      return seconds * logs.reduce((sum, log) => sum + (log - mean) ** 2, 0);
    });
  });
  const measure = `Time × variance over ${seeds} seeds: frames ÷ recombined`;
  return [{ measure, value: medianRatio(frames, dealt), atLeast: 3 }];
};

export const million: Part = async (bench) => {
  const stack = await warmStack(bench, { env: { FLUXFLOOR_THREADS: "1" }, workers: 2 });
  async function perDataset(workers: number, datasets: number): Promise<number> {
    const sweep = benchmarkSweep({ sampling: "recombined", datasets });
    const run = async (): Promise<number> => simulateSeconds(await stack.run(sweep));
    return (await stack.workersSeconds(workers, run)) / datasets;
  }
  const two = await perDataset(2, 1e6);
  const [workerMb, resultsMb] = [stack.workers[0], stack.results].map((each) =>
    highWaterMb(each.pid()),
  );
  await stack.workers[1].stop();
  const one = await perDataset(1, 48_000);
  return [
    {
      measure: "Two one-thread workers ÷ one, recombined",
      value: one / two,
      atLeast: 1.8,
      detail: `${rounded(1e6 * two)} s for a million`,
    },
    {
      measure: "A worker's peak memory, at a million datasets (MB)",
      value: workerMb,
      atMost: 1000,
    },
    { measure: "The results service's (MB)", value: resultsMb, atMost: 1000 },
  ];
};

/** Each has its own noise, so its own program, and three batches that take turns with the others'. */
export const live: Part = async (bench) => {
  const stack = await warmStack(bench);
  const sweepAt = (i: number): SweepInput =>
    pooledSweep({
      noise: { kind: "power-law", amplitudeNm: 100 + i },
      datasets: 300,
      batchSize: 100,
    });
  const [together, alone] = [40, 10];
  let sum = 0;
  for (let i = 0; i < alone; i++) sum += wholeSeconds(await stack.run(sweepAt(together + i)));
  const all = await Promise.all(Array.from({ length: together }, (_, i) => stack.run(sweepAt(i))));
  const seconds = Math.max(...all.map(wholeSeconds));
  const measure = `${together} live sweeps ÷ as many times one alone`;
  return [{ measure, ...timeRatio(seconds, (together * sum) / alone), atMost: 1.3 }];
};

/** Each is prepared from nothing. Its first datasets are timed, and stand for the rest. */
export const estimates: Part = async (bench) => {
  const instrument = readInstrument(await instrumentFile(bench));
  const sweeps: [string, SweepInput, number][] = [
    ["the benchmark's sweep", benchmarkSweep(), 100],
    ["with a pooled σ", pooledSweep(), 200],
    ["with photons", benchmarkSweep(PHOTONS), 50],
    ["recombined", benchmarkSweep({ sampling: "recombined", datasets: 80_000 }), 1200],
    ["all positions, with photons", benchmarkSweep({ ...CURVE, ...PHOTONS }), 100],
    ["direct", benchmarkSweep({ sampling: "direct", detectors: undefined, datasets: 1e6 }), 20_000],
  ];
  return sweeps.map(([name, sweep, sample]): Figure => {
    const { seconds, result: prepared } = coreSeconds(() => preparerFor(instrument)(sweep));
    const { spec, estimate } = prepared.plan;
    const taken =
      seconds + (coreSeconds(() => simulate(prepared, sample)).seconds * spec.datasets) / sample;
    const ratio = timeRatio(Number(estimate?.coreSeconds), taken);
    return {
      measure: `Estimate ÷ core-seconds taken: ${name}`,
      ...ratio,
      atLeast: 1 / 3,
      atMost: 3,
    };
  });
};
