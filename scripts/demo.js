// npm run demo [-- INSTRUMENT_OR_SWEEP] [FLAGS OF fluxfloor run]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT, runStep } from "./step.js";
import { hasBlas } from "./system-packages.js";

const PAPER_SWEEP = join(ROOT, "examples", "demo.sweep.yaml");

/** @returns {string[]} The arguments of a run that is quick even without BLAS. */
function toyRun() {
  const folder = mkdtempSync(join(tmpdir(), "fluxfloor-demo-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  const args = ["--import=tsx", "scripts/write-toy.ts", folder];
  runStep("Making a small instrument", process.execPath, args);
  return [join(folder, "toy.json"), "--instrument", join(folder, "toy.npz")];
}

/**
 * @param {string[]} args
 * @returns {string[]}
 */
function runArguments(args) {
  const [first] = args;
  if (first !== undefined && !first.startsWith("-")) {
    return /\.(json|ya?ml)$/i.test(first) ? args : [PAPER_SWEEP, "--instrument", ...args];
  }
  const isFast = hasBlas() && process.env.FLUXFLOOR_BLAS !== "portable";
  return [...(isFast ? [PAPER_SWEEP] : toyRun()), ...args];
}

// npm runs scripts in the checkout, and the user's paths start from where they are.
process.chdir(process.env.INIT_CWD ?? ".");
// Of two --out flags the last counts, so the user's own comes after this one.
const report = process.argv.includes("--json") ? [] : ["--out", join(ROOT, "demo-report")];
process.argv = [
  ...process.argv.slice(0, 2),
  "run",
  ...report,
  ...runArguments(process.argv.slice(2)),
];
await import(`../${process.env.FLUXFLOOR_DIST ?? "dist"}/cli.js`);
