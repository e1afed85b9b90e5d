// Visits beside NumPy, and how their time grows with positions and hours.
import type { SweepInput } from "@fluxfloor/contracts";
import { medians, timeRatio } from "../figures.ts";
import { findInReference, instrumentFile } from "../instrument.ts";
import { watchMemory } from "../memory.ts";
import { numpyVisit, runPeer } from "../numpy.ts";
import { coldStack, type Part, WARM_UP } from "../part.ts";
import { simulateSeconds, wholeSeconds } from "../stack.ts";
import { visitSweep } from "../sweeps.ts";

const TEN_TIMES = { exposure: { starMagnitude: 5, hours: 132 } };

export const visit: Part = async (bench) => {
  const found = await medians(bench.repeats, async () => {
    const numpy = await numpyVisit(bench, true);
    const stack = await coldStack(bench);
    const peak = watchMemory(stack.workers[0].pid());
    // NumPy's clock starts with the instrument in memory, so the worker fetches it beforehand.
    await stack.run(visitSweep({ ...WARM_UP, detectors: [{ kind: "raw" }] }));
    const cold = await stack.run(visitSweep());
    const warm = await stack.run(visitSweep({ seed: 2 }));
    const { limits } = await stack.client.getLimits(warm.id);
    const apart = limits.map(
      ({ fluxRatio }, i) => Number(numpy.limits[i].fluxRatio) / Number(fluxRatio) - 1,
    );
    const warmSeconds = async (changes: Partial<SweepInput>): Promise<number> => {
      await stack.run(visitSweep({ ...changes, ...WARM_UP }));
      return wholeSeconds(await stack.run(visitSweep(changes)));
    };
    const [positions, hours] = [
      await warmSeconds({ companions: "all" }),
      await warmSeconds(TEN_TIMES),
    ];
    await stack.stop();
    return {
      numpyPrepare: numpy.prepare,
      numpySimulate: numpy.simulate,
      prepare: cold.seconds.prepare ?? Number.NaN,
      simulate: simulateSeconds(warm),
      whole: wholeSeconds(warm),
      apart: 100 * Math.max(...apart.map(Math.abs)),
      positions,
      hours,
      workerMb: peak(),
    };
  });
  return [
    {
      measure: "A visit's simulation: NumPy ÷ ours",
      ...timeRatio(found.numpySimulate, found.simulate),
      atLeast: 4,
    },
    {
      measure: "  the same, with our preparing on a warm cache counted",
      ...timeRatio(found.numpySimulate, found.whole),
      atLeast: 4,
    },
    { measure: "  largest distance between their limits (%)", value: found.apart, atMost: 12 },
    {
      measure: "Preparing a visit on a cold cache: NumPy ÷ ours",
      ...timeRatio(found.numpyPrepare, found.prepare),
      atLeast: 1,
    },
    {
      measure: "A visit at all 112 positions ÷ at one",
      ...timeRatio(found.positions, found.whole),
      atMost: 5,
    },
    {
      measure: "10 times the hours and frames ÷ the visit",
      ...timeRatio(found.hours, found.whole),
      atMost: 12,
    },
    {
      measure: "Peak memory of the worker through all these (MB)",
      value: found.workerMb,
      atMost: 1500,
    },
  ];
};

/** Ours must be no straw man beside a NumPy visit that the reference folder brings. */
export const visitPeer: Part = async (bench) => {
  const other = findInReference(bench, "reference/numpy_visit.py");
  if (!other) return [];
  const [instrument, short] = [await instrumentFile(bench), visitSweep({ datasets: 500 })];
  const found = await medians(bench.repeats, async () => {
    const ours = await runPeer(instrument, short, "bench/peer/visit.py");
    const theirs = await runPeer(instrument, short, other);
    return {
      prepare: ours.prepare,
      simulate: ours.simulate,
      theirPrepare: theirs.prepare,
      theirSimulate: theirs.simulate,
    };
  });
  const measure = "The NumPy peer's time ÷ the reference's";
  return [
    {
      measure: `${measure}, preparing a visit`,
      ...timeRatio(found.prepare, found.theirPrepare),
      atMost: 1.1,
    },
    {
      measure: `${measure}, simulating it`,
      ...timeRatio(found.simulate, found.theirSimulate),
      atMost: 1.1,
    },
  ];
};
