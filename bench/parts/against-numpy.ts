// NumPy and fluxfloor run in turn, on the same cores.
import type { SweepInput } from "@fluxfloor/contracts";
import { scratchFolder } from "../../test/support/scratch.ts";
import { type Figure, medians, quantile, rounded, timeRatio } from "../figures.ts";
import { findInReference, instrumentFile } from "../instrument.ts";
import { watchMemory } from "../memory.ts";
import { type NumpyRun, numpyBaseline, runNumpy, runPeer, timeBaseline } from "../numpy.ts";
import { coldStack, type Part, WARM_UP, warmStack } from "../part.ts";
import { measure } from "../programs.ts";
import { metric, simulateSeconds, wholeSeconds } from "../stack.ts";
import { benchmarkSweep, pooledSweep } from "../sweeps.ts";

/** The two sides draw other noise, so their limits differ by the Monte Carlo error. */
function percentApart(ours: NumpyRun["limits"], theirs: NumpyRun["limits"]): number {
  const apart = ours.map(({ fluxRatio }, i) => Number(theirs[i].fluxRatio) / Number(fluxRatio) - 1);
  return 100 * quantile(apart.map(Math.abs), 0.5);
}

/** From a new database and empty caches each time. */
export const sweep: Part = async (bench) => {
  const found = await medians(bench.repeats, async () => {
    const numpy = await timeBaseline(bench);
    const stack = await coldStack(bench);
    const [worker] = stack.workers;
    const peak = watchMemory(worker.pid());
    // NumPy's clock starts with the instrument in memory, so the worker fetches it beforehand.
    await stack.run(benchmarkSweep({ ...WARM_UP, detectors: [{ kind: "raw" }] }));
    const kernelSeconds = (): Promise<number> => metric(worker, "fluxfloor_kernel_seconds_total");
    const before = await kernelSeconds();
    const ours = await stack.run(benchmarkSweep());
    const outside = 1 - ((await kernelSeconds()) - before) / simulateSeconds(ours);
    const { limits } = await stack.client.getLimits(ours.id);
    await stack.stop();
    return {
      numpyPrepare: numpy.prepare,
      numpySimulate: numpy.simulate,
      numpyMb: numpy.peakMb,
      prepare: ours.seconds.prepare ?? Number.NaN,
      simulate: simulateSeconds(ours),
      workerMb: peak(),
      outside,
      apart: percentApart(limits, numpy.limits),
    };
  });
  return [
    {
      measure: "Simulation: NumPy ÷ ours",
      ...timeRatio(found.numpySimulate, found.simulate),
      atLeast: 1.3,
    },
    { measure: "  of ours, outside the kernel (%)", value: 100 * found.outside },
    { measure: "  median distance between their limits (%)", value: found.apart, atMost: 10 },
    {
      measure: "Preparing, with the instrument fetched: NumPy ÷ ours",
      ...timeRatio(found.numpyPrepare, found.prepare),
    },
    {
      measure: "Peak memory of the worker, preparing included (MB)",
      value: found.workerMb,
      atMost: 1500,
      detail: `NumPy: ${rounded(found.numpyMb)}`,
    },
  ];
};

export const pooled: Part = async (bench) => {
  const stack = await warmStack(bench);
  const { numpy, ours } = await medians(bench.repeats, async () => ({
    numpy: (await runNumpy(bench, pooledSweep())).simulate,
    ours: simulateSeconds(await stack.run(pooledSweep())),
  }));
  const measure = "Simulation with a pooled σ: NumPy ÷ ours";
  return [{ measure, ...timeRatio(numpy, ours), atLeast: 2.5 }];
};

const SHORT = 1000;

/** The paper simulates each cell anew, with a companion and without. */
export const grid: Part = async (bench) => {
  const { secondsPerDataset } = await numpyBaseline(bench);
  const stack = await warmStack(bench);
  const fluxRatios = { from: 1e-7, to: 1e-4, steps: 20 };
  const { ours } = await medians(bench.repeats, async () => ({
    ours: wholeSeconds(await stack.run(benchmarkSweep({ fluxRatios, datasets: SHORT }))),
  }));
  return [
    {
      measure: "15 cutoffs × 20 flux ratios: cell by cell ÷ a warm sweep",
      ...timeRatio(15 * 20 * 2 * SHORT * secondsPerDataset, ours),
      atLeast: 400,
    },
  ];
};

export const extensions: Part = async (bench) => {
  const numpy = SHORT * (await numpyBaseline(bench)).secondsPerDataset;
  const stack = await warmStack(bench);
  const time = async (changes: Partial<SweepInput>): Promise<number> =>
    simulateSeconds(await stack.run(benchmarkSweep({ ...changes, datasets: SHORT })));
  const found = await medians(bench.repeats, async () => ({
    positions: await time({ companions: "all" }),
  }));
  return [
    { measure: "All 112 positions ÷ NumPy's one", ...timeRatio(found.positions, numpy), atMost: 3 },
  ];
};

export const demo: Part = async (bench) => {
  const numpy = await numpyBaseline(bench);
  const { seconds } = await medians(bench.repeats, async () => {
    const env = { FLUXFLOOR_DATA_DIR: scratchFolder(), FLUXFLOOR_DIST: process.env.FLUXFLOOR_DIST };
    return { seconds: (await measure("npm", ["run", "demo"], env)).seconds };
  });
  return [
    {
      measure: "npm run demo from an empty data folder ÷ NumPy's whole run",
      ...timeRatio(seconds, numpy.seconds),
      atMost: 6,
    },
  ];
};

/** Ours must be no straw man beside a NumPy sweep that the reference folder brings. */
export const peer: Part = async (bench) => {
  const other = findInReference(bench, "reference/numpy_sweep.py");
  if (!other) return [];
  const instrument = await instrumentFile(bench);
  const figures: Figure[] = [];
  for (const [name, sweep] of Object.entries({ plain: benchmarkSweep, pooled: pooledSweep })) {
    const short = sweep({ datasets: SHORT });
    const { ours, theirs } = await medians(bench.repeats, async () => ({
      ours: (await runPeer(instrument, short)).simulate,
      theirs: (await runPeer(instrument, short, other)).simulate,
    }));
    const measure = `The NumPy peer's time ÷ the reference's, ${name}`;
    figures.push({ measure, ...timeRatio(ours, theirs), atMost: 1.1 });
  }
  return figures;
};
