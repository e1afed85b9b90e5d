// npm run bench -- [PART…] [--reference DIR] [--repeats N]
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { blasInfo } from "@fluxfloor/linalg";
import { Argument, Command } from "commander";
import { cleanUp } from "../test/support/clean-up.ts";
import { sharedPath } from "../test/support/shared.ts";
import { describeFigure, isMet } from "./figures.ts";
import type { Part } from "./part.ts";
import { demo, extensions, grid, pooled, sweep } from "./parts/against-numpy.ts";
import { page, polling } from "./parts/dashboard.ts";
import { direct } from "./parts/direct.ts";
import { kernel } from "./parts/kernel.ts";
import { crowd, fairness, leaks, overhead } from "./parts/load.ts";
import { optics } from "./parts/optics.ts";
import { datasets, workers } from "./parts/scaling.ts";
import { describeNumpy, openReference } from "./reference.ts";

const PARTS: Record<string, Part> = {
  sweep,
  pooled,
  grid,
  workers,
  datasets,
  demo,
  kernel,
  extensions,
  direct,
  optics,
  page,
  polling,
  crowd,
  fairness,
  leaks,
  overhead,
};

const command = new Command("npm run bench --")
  .addArgument(new Argument("[parts...]", "default: all").choices(Object.keys(PARTS)))
  .option("--reference <dir>", "the folder that holds reference/ and data/", sharedPath())
  .option("--repeats <count>", "how many rounds each median is taken over", "3")
  .parse();
const options = command.opts<{ reference: string; repeats: string }>();
const repeats = Number(options.repeats);
if (!Number.isInteger(repeats) || repeats < 1) command.error("--repeats must be 1 or more.");
const reference = openReference(resolve(process.env.INIT_CWD ?? ".", options.reference));

console.log(`${cpus()[0].model}, ${availableParallelism()} cores; medians of ${repeats}`);
console.log(`fluxfloor on ${blasInfo().description}\n${await describeNumpy()}`);
for (const name of command.args.length > 0 ? command.args : Object.keys(PARTS)) {
  console.log(`\n${name}`);
  try {
    for (const figure of await PARTS[name]({ reference, repeats })) {
      console.log(`  ${describeFigure(figure)}`);
      if (!isMet(figure)) process.exitCode = 1;
    }
  } catch (error) {
    console.error(`  FAILED: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  } finally {
    await cleanUp();
  }
}
