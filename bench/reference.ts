// The NumPy scripts, sweeps and data that speed is measured against. They are given by path.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { SweepInput } from "@fluxfloor/contracts";
import { type Measured, measure } from "./programs.ts";

export interface NumpyRun extends Measured {
  prepare: number;
  simulate: number;
}

export interface Reference {
  /** The path of a file in the folder. Throws if it is not there. */
  path(...steps: string[]): string;
  sweep(name: string): SweepInput;
  runNumpy(name: string): Promise<NumpyRun>;
  /** NumPy's seconds for one (flux ratio, cutoff) cell, simulated from scratch. */
  timeLiteralCell(): Promise<number>;
}

export function openReference(folder: string): Reference {
  function path(...steps: string[]): string {
    const file = join(folder, ...steps);
    if (existsSync(file)) return file;
    throw new Error(
      `${file} is missing. Give the folder that holds reference/ and data/ with --reference.`,
    );
  }
  const numpy = (name: string, ...flags: string[]): Promise<Measured> =>
    measure("python3", [
      path("reference", "numpy_sweep.py"),
      path("data", "roman-hlc.npz"),
      path("reference", `${name}.json`),
      ...flags,
    ]);
  return {
    path,
    sweep: (name) => JSON.parse(readFileSync(path("reference", `${name}.json`), "utf8")),
    async runNumpy(name: string): Promise<NumpyRun> {
      const run = await numpy(name);
      return { ...run, ...JSON.parse(run.stdout).seconds };
    },
    timeLiteralCell: async () =>
      JSON.parse((await numpy("benchmark", "--literal")).stdout).secondsPerCell,
  };
}

/** Asks the OpenBLAS that NumPy has loaded for its build and kernel. */
const ASK_NUMPY = `
import ctypes, numpy
paths = {line.split()[-1] for line in open("/proc/self/maps") if "openblas" in line}
names = [p + "openblas_get_config" + s for p in ("scipy_", "") for s in ("64_", "")]
ask = next(getattr(b, n) for b in map(ctypes.CDLL, paths) for n in names if hasattr(b, n))
ask.restype = ctypes.c_char_p
print("NumPy", numpy.__version__, "on", *ask().decode().split())
`;

export function describeNumpy(): Promise<string> {
  return measure("python3", ["-c", ASK_NUMPY]).then(
    ({ stdout }) => stdout.trim(),
    () => "NumPy's BLAS is unknown",
  );
}
