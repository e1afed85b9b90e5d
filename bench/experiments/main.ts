// npm run experiments -- [EXPERIMENT…] [--reference DIR] prints the tables of docs/results.md.
import { resolve } from "node:path";
import { Argument, Command } from "commander";
import { cleanUp } from "../../test/support/clean-up.ts";
import { sharedPath } from "../../test/support/shared.ts";
import { openReference } from "../reference.ts";
import { startStack } from "../stack.ts";
import { os11 } from "./drift.ts";
import { type Experiment, markdownTable } from "./experiment.ts";
import { mismatch } from "./mismatch.ts";
import { paper, regimes } from "./paper.ts";

const EXPERIMENTS: Record<string, Experiment> = { paper, regimes, mismatch, os11 };

const command = new Command("npm run experiments --")
  .addArgument(new Argument("[experiments...]", "default: all").choices(Object.keys(EXPERIMENTS)))
  .option("--reference <dir>", "the folder that holds data/", sharedPath())
  .parse();
const reference = openReference(resolve(process.env.INIT_CWD ?? ".", command.opts().reference));

try {
  const stack = await startStack(reference.path("data", "roman-hlc.npz"));
  for (const name of command.args.length > 0 ? command.args : Object.keys(EXPERIMENTS)) {
    console.log(`\n${name}\n\n${markdownTable(await EXPERIMENTS[name]({ stack, reference }))}`);
  }
} finally {
  await cleanUp();
}
