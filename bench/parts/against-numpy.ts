// Each round runs NumPy, then fluxfloor, on the same cores.
import { scratchFolder } from "../../test/support/scratch.ts";
import { medians, rounded, timeRatio } from "../figures.ts";
import { watchMemory } from "../memory.ts";
import { type Bench, flightStack, type Part, warmStack } from "../part.ts";
import { measure } from "../programs.ts";
import { metric, simulateSeconds, wholeSeconds } from "../stack.ts";

/** NumPy's clock starts with the instrument in memory. Here a raw sweep has had the worker fetch it. */
async function prepareWithInstrumentLoaded(bench: Bench): Promise<number> {
  const stack = await flightStack(bench);
  const small = { ...bench.reference.sweep("benchmark"), datasets: 300 };
  await stack.run({ ...small, detectors: [{ kind: "raw" }] });
  const { seconds } = await stack.run(small);
  await stack.stop();
  return seconds.prepare ?? Number.NaN;
}

/** From a new database and empty caches each time. */
export const sweep: Part = async (bench) => {
  const found = await medians(bench.repeats, async () => {
    const numpy = await bench.reference.runNumpy("benchmark");
    const stack = await flightStack(bench);
    const [worker] = stack.workers;
    const peak = watchMemory(worker.pid());
    const ours = await stack.run(bench.reference.sweep("benchmark"));
    const kernel = await metric(worker, "fluxfloor_kernel_seconds_total");
    const outside = 1 - kernel / simulateSeconds(ours);
    await stack.stop();
    return {
      prepareLoaded: await prepareWithInstrumentLoaded(bench),
      numpyPrepare: numpy.prepare,
      numpySimulate: numpy.simulate,
      numpyMb: numpy.peakMb,
      prepare: ours.seconds.prepare ?? Number.NaN,
      simulate: simulateSeconds(ours),
      workerMb: peak(),
      outside,
    };
  });
  return [
    {
      measure: "benchmark.json, simulation: NumPy ÷ ours",
      ...timeRatio(found.numpySimulate, found.simulate),
      atLeast: 1.3,
    },
    {
      measure: "Preparing the basis: NumPy ÷ ours",
      ...timeRatio(found.numpyPrepare, found.prepare),
      atLeast: 1,
    },
    {
      measure: "  where the worker has fetched the instrument before",
      ...timeRatio(found.numpyPrepare, found.prepareLoaded),
    },
    {
      measure: "Of that simulation, outside the kernel (%)",
      value: 100 * found.outside,
      detail: "with the final limits",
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
    numpy: (await bench.reference.runNumpy("benchmark-pooled")).simulate,
    ours: simulateSeconds(await stack.run(bench.reference.sweep("benchmark-pooled"))),
  }));
  return [
    {
      measure: "benchmark-pooled.json, simulation: NumPy ÷ ours",
      ...timeRatio(numpy, ours),
      atLeast: 2.5,
    },
  ];
};

export const grid: Part = async (bench) => {
  const stack = await warmStack(bench);
  const fluxRatios = { from: 1e-7, to: 1e-4, steps: 20 };
  const { literal, ours } = await medians(bench.repeats, async () => ({
    literal: 300 * (await bench.reference.timeLiteralCell()),
    ours: wholeSeconds(await stack.run({ ...bench.reference.sweep("benchmark"), fluxRatios })),
  }));
  return [
    {
      measure: "15 cutoffs × 20 flux ratios: cell by cell ÷ a warm sweep",
      ...timeRatio(literal, ours),
      atLeast: 400,
    },
  ];
};

export const extensions: Part = async (bench) => {
  const stack = await warmStack(bench);
  const base = bench.reference.sweep("benchmark");
  // With one flux ratio more, the companion-free frames are shared among more. Two is the fewest.
  const withPhotons = {
    ...base,
    photons: { peakPerFrame: 1e9, readNoise: 1 },
    fluxRatios: [1e-6, 1e-5],
  };
  const found = await medians(bench.repeats, async () => ({
    numpy: (await bench.reference.runNumpy("benchmark")).simulate,
    positions: simulateSeconds(await stack.run({ ...base, companions: "all" })),
    photons: simulateSeconds(await stack.run(withPhotons)) / withPhotons.fluxRatios.length,
  }));
  return [
    {
      measure: "All 112 positions ÷ NumPy's one",
      ...timeRatio(found.positions, found.numpy),
      atMost: 3,
    },
    {
      measure: "With photons, each of two flux ratios ÷ NumPy without",
      ...timeRatio(found.photons, found.numpy),
      atMost: 2,
    },
  ];
};

export const demo: Part = async (bench) => {
  const { numpy, ours } = await medians(bench.repeats, async () => ({
    numpy: (await bench.reference.runNumpy("benchmark")).seconds,
    ours: (
      await measure("npm", ["run", "demo"], {
        FLUXFLOOR_DATA_DIR: scratchFolder(),
        FLUXFLOOR_DIST: process.env.FLUXFLOOR_DIST,
      })
    ).seconds,
  }));
  return [
    {
      measure: "npm run demo from an empty data folder ÷ NumPy's whole run",
      ...timeRatio(ours, numpy),
      atMost: 6,
    },
  ];
};
