import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { unpackedFile } from "../../../test/support/tools.ts";
import { candidateLibraries, findBackend } from "../src/find-backend.ts";
import { commandForBlas } from "../src/slow-path.ts";

const openMp = unpackedFile("libopenblas0-openmp", "libopenblas.so.0");
const wide = unpackedFile("libopenblas64-0-pthread", "libopenblas64.so.0");
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test.runIf(openMp)("on OpenMP a new thread keeps to one core, whatever OMP_NUM_THREADS is", () => {
  const outfile = join(scratchFolder(), "in-a-thread.mjs");
  symlinkSync(here("../../../node_modules"), join(outfile, "../node_modules"));
  const entryPoints = [here("in-a-thread.ts")];
  buildSync({ entryPoints, outfile, bundle: true, format: "esm", packages: "external" });
  const [one, four] = ["1", "4"].map((OMP_NUM_THREADS) => {
    const env = { ...process.env, FLUXFLOOR_BLAS: openMp, OMP_NUM_THREADS };
    return JSON.parse(execFileSync(process.execPath, [outfile], { env, encoding: "utf8" }));
  });
  expect(four).toEqual({ digest: one.digest, started: 0 });
});

test.runIf(wide)("a library of 64-bit integers is refused, or passed over", () => {
  expect(() => findBackend(wide)).toThrow(/FLUXFLOOR_BLAS.*64-bit integers/);
  const { backend, rejected } = findBackend(undefined, [wide, "libopenblas.so.0"]);
  expect(backend.info.library).toBe("libopenblas.so.0");
  expect(rejected).toEqual([expect.stringContaining("64-bit integers")]);
});

test.runIf(openMp)("the active conda environment serves where the system has none", () => {
  const CONDA_PREFIX = scratchFolder();
  const library = join(CONDA_PREFIX, "lib", "libopenblas.so.0");
  mkdirSync(join(CONDA_PREFIX, "lib"));
  symlinkSync(openMp, library);
  const beyondSystem = candidateLibraries({ CONDA_PREFIX }).slice(candidateLibraries({}).length);
  expect(findBackend(undefined, beyondSystem).backend.info.library).toBe(library);
});

test.each([
  [{}, /apt-get install libopenblas0$/],
  [{ CONDA_PREFIX: "/opt/conda" }, /^conda install .*libopenblas$/],
  [{ CONDA_PREFIX: "/opt/conda", FLUXFLOOR_BLAS: "portable" }, /^unset FLUXFLOOR_BLAS$/],
])("with %j the slow path names its cure", (env, command) => {
  expect(commandForBlas(env)).toMatch(command);
});
