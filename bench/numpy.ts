import { spawnSync } from "node:child_process";
import type { Limit, SweepInput } from "@fluxfloor/contracts";
import { scratchFile } from "../test/support/scratch.ts";
import { instrumentFile, type Source } from "./instrument.ts";
import { once } from "./once.ts";
import { type Measured, measure } from "./programs.ts";
import { benchmarkSweep, visitSweep } from "./sweeps.ts";

export interface NumpyRun extends Measured {
  prepare: number;
  simulate: number;
  secondsPerDataset: number;
  limits: Pick<Limit, "detector" | "cutoff" | "fluxRatio">[];
}

/** The user's own Python, or else Debian's, to which its packages belong. */
export function pythonWith(modules: string): string {
  const found = ["python3", "/usr/bin/python3"].find(
    (program) => spawnSync(program, ["-c", `import ${modules}`]).status === 0,
  );
  if (found) return found;
  throw new Error(`No python3 can import ${modules}. Install that with apt or conda.`);
}

const python = once(() => pythonWith("numpy"));

export async function describeNumpy(): Promise<string> {
  return (await measure(python(), ["bench/peer/describe.py"])).stdout.trim();
}

export async function runPeer(
  instrument: string,
  sweep: SweepInput,
  script = "bench/peer/sweep.py",
): Promise<NumpyRun> {
  const run = await measure(python(), [script, instrument, scratchFile("sweep.json", sweep)]);
  const { limits, seconds } = JSON.parse(run.stdout);
  const secondsPerDataset = seconds.simulate / (sweep.datasets ?? Number.NaN);
  return { ...run, ...seconds, secondsPerDataset, limits };
}

export async function runNumpy(source: Source, sweep: SweepInput): Promise<NumpyRun> {
  return runPeer(await instrumentFile(source), sweep);
}

let latest: NumpyRun | undefined;

/** Times NumPy on the benchmark's sweep, and keeps that as the baseline. */
export async function timeBaseline(source: Source): Promise<NumpyRun> {
  latest = await runNumpy(source, benchmarkSweep());
  return latest;
}

/** NumPy on the benchmark's sweep, as this run last timed it: a yardstick that parts share. */
export async function numpyBaseline(source: Source): Promise<NumpyRun> {
  return latest ?? timeBaseline(source);
}

let latestVisit: NumpyRun | undefined;

/** NumPy on the benchmark's visit. Parts share one run of it, unless one asks for it `again`. */
export async function numpyVisit(source: Source, again = false): Promise<NumpyRun> {
  if (again || !latestVisit) {
    latestVisit = await runPeer(await instrumentFile(source), visitSweep(), "bench/peer/visit.py");
  }
  return latestVisit;
}
