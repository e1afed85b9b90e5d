// npm run experiments -- [EXPERIMENT…] [--reference DIR] [--series FILE]
// prints the tables of docs/results.md.
import { Argument, Command } from "commander";
import { cleanUp } from "../../test/support/clean-up.ts";
import { instrumentFile, referenceOption, userPath } from "../instrument.ts";
import { startStack } from "../stack.ts";
import { contrastCurve } from "./contrast-curve.ts";
import { os11 } from "./drift.ts";
import { type Experiment, type Laboratory, markdownTable } from "./experiment.ts";
import { fiveSigma } from "./five-sigma.ts";
import { learned } from "./learned.ts";
import { mismatch } from "./mismatch.ts";
import { paper, regimes } from "./paper.ts";
import { auMic, betaPic } from "./real-frames.ts";
import { visitDetectors, visitHours } from "./visits.ts";

const EXPERIMENTS: Record<string, Experiment> = {
  "contrast-curve": contrastCurve,
  "visit-detectors": visitDetectors,
  "visit-hours": visitHours,
  paper,
  regimes,
  mismatch,
  learned,
  os11,
  "five-sigma": fiveSigma,
  "au-mic": auMic,
  "beta-pic": betaPic,
};

const command = new Command("npm run experiments --")
  .addArgument(new Argument("[experiments...]", "default: all").choices(Object.keys(EXPERIMENTS)))
  .addOption(referenceOption())
  .option("--series <file>", "the table of Observing Scenario 11", userPath)
  .parse();
const options = command.opts<Omit<Laboratory, "stack">>();

try {
  const stack = await startStack(await instrumentFile(options));
  for (const name of command.args.length > 0 ? command.args : Object.keys(EXPERIMENTS)) {
    const found = await EXPERIMENTS[name]({ ...options, stack });
    console.log(`\n${name}\n\n${typeof found === "string" ? found : markdownTable(found)}`);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
} finally {
  await cleanUp();
}
