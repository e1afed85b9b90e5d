// Makes a fresh clone ready for one purpose, and does nothing where it is ready.
// It runs before any package is installed, so it and its imports are plain JavaScript.
import { requireSupportedNode } from "../bin/node-version.js";
import { installPackages } from "./npm-packages.js";
import { isBuildStale } from "./stale-build.js";
import { runStep } from "./step.js";
import { FOR_BENCH, FOR_RUNS, FOR_TESTS, installMissing } from "./system-packages.js";
import { installPythonTools, unpackTestPackages } from "./tools.js";
import { runTurbo } from "./turbo.js";

/** @returns {void} */
function build() {
  installPackages();
  if (isBuildStale()) runStep("Building", process.execPath, ["--import=tsx", "scripts/build.ts"]);
}

/** The product runs without BLAS, slowly. The checks need all of theirs. */
const PURPOSES = {
  build,
  blas: () => installMissing(FOR_RUNS),
  run() {
    installMissing(FOR_RUNS);
    build();
  },
  bench() {
    installMissing({ ...FOR_RUNS, ...FOR_BENCH });
    build();
  },
  unit() {
    installMissing(FOR_RUNS);
    installPackages();
    runTurbo("generate");
  },
  test() {
    if (!installMissing({ ...FOR_RUNS, ...FOR_TESTS }) || !unpackTestPackages()) process.exit(2);
    // Without conda, the tests on HCIPy are skipped with a notice.
    installPythonTools();
    build();
  },
  lint() {
    if (!installPythonTools()) process.exit(2);
  },
};

requireSupportedNode();
PURPOSES[process.argv[2]]();
