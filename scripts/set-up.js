// Makes a fresh clone ready to `build`, `run` or `test`, and does nothing where it is ready.
// It runs before any package is installed, so it and its imports are plain JavaScript.
import { installPackages } from "./npm-packages.js";
import { isBuildStale } from "./stale-build.js";
import { runStep } from "./step.js";
import { FOR_TESTS, hasBlas, installSystemPackages } from "./system-packages.js";

const purpose = process.argv[2];

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`fluxfloor needs Node.js 20.19 or newer, and this is ${process.version}.`);
  process.exit(2);
}

if (purpose !== "build") {
  const wanted = { libopenblas0: hasBlas, ...(purpose === "test" ? FOR_TESTS : {}) };
  const missing = Object.keys(wanted).filter((name) => !wanted[name]());
  // The product runs without BLAS, slowly. The tests need all of theirs.
  if (!installSystemPackages(missing) && purpose === "test") process.exit(2);
}
installPackages();
if (isBuildStale()) runStep("Building", process.execPath, ["--import=tsx", "scripts/build.ts"]);
