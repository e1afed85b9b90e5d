// npm run bench -- [PART…] [--reference DIR] [--repeats N]
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { blasInfo } from "@fluxfloor/linalg";
import { Argument, Command } from "commander";
import { cleanUp } from "../test/support/clean-up.ts";
import { describeFigure, isMet, timed } from "./figures.ts";
import { referenceOption } from "./instrument.ts";
import { describeNumpy } from "./numpy.ts";
import type { Bench, Part } from "./part.ts";

async function findParts(): Promise<Map<string, Part>> {
  const folder = new URL("./parts/", import.meta.url);
  const parts = new Map<string, Part>();
  for (const file of readdirSync(folder).sort()) {
    for (const [name, part] of Object.entries<Part>(await import(new URL(file, folder).href))) {
      if (parts.has(name)) throw new Error(`Two parts are called ${name}. One is in ${file}.`);
      parts.set(name, part);
    }
  }
  return parts;
}

/** Gives whether it met all its goals. */
async function runPart(part: Part, bench: Bench): Promise<boolean> {
  try {
    const figures = await part(bench);
    if (figures.length === 0) console.log("  Nothing to measure here.");
    for (const figure of figures) console.log(`  ${describeFigure(figure)}`);
    return figures.every(isMet);
  } catch (error) {
    console.error(`  FAILED: ${error instanceof Error ? error.message : error}`);
    return false;
  } finally {
    await cleanUp();
  }
}

const parts = await findParts();
const command = new Command("npm run bench --")
  .addArgument(new Argument("[parts...]", "default: all").choices([...parts.keys()]))
  .addOption(referenceOption())
  .option("--repeats <count>", "how many rounds each median is taken over", Number, 1)
  .parse();
const bench = command.opts<Bench>();
if (!Number.isInteger(bench.repeats) || bench.repeats < 1) {
  command.error("--repeats must be 1 or more.");
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores; rounds: ${bench.repeats}`);
console.log(`The instrument is ${bench.reference ? "the flight design" : "roman-like"}`);
console.log(`fluxfloor on ${blasInfo().description}`);
console.log(await describeNumpy().catch((error) => error.message));

const chosen = command.args.length > 0 ? command.args : [...parts.keys()];
const missed: string[] = [];
for (const name of chosen) {
  console.log(`\n${name}`);
  const { seconds, result } = await timed(() => runPart(parts.get(name) as Part, bench));
  console.log(`  (${Math.round(seconds)} s)`);
  if (!result) missed.push(name);
}
const verdict = missed.length > 0 ? `Missed or failed: ${missed.join(" ")}` : "Every goal is met";
console.log(`\n${verdict}, after ${(process.uptime() / 60).toFixed(1)} minutes.`);
process.exitCode = missed.length > 0 ? 1 : 0;
