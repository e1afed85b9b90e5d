// npm run flight -- DIR digs the dark hole of the published design, and builds the instrument.
import { existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { cleanUp } from "../test/support/clean-up.ts";
import { CLI, launch } from "../test/support/command.ts";
import { scratchFile } from "../test/support/scratch.ts";
import { FLIGHT, userPath } from "./instrument.ts";

const command = new Command("npm run flight --")
  .argument("<dir>", `a folder with the published files in ${FLIGHT.design}`)
  .option("--band", "build it in three channels")
  .parse();
const { band } = command.opts();
const [design, out] = [FLIGHT.design, band ? FLIGHT.band : FLIGHT.instrument].map((path) =>
  join(userPath(command.args[0]), path),
);

const { commands: dug, ...optics } = JSON.parse(
  readFileSync(`examples/roman-hlc${band ? "-band" : ""}.recipe.json`, "utf8"),
);
if (dug.some((name: string) => existsSync(join(design, name)))) {
  command.error(`${design} already holds dug commands. To dig anew, remove ${dug.join(" and ")}.`);
}
const recipe = { ...optics, commands: ["hlc_dm1.fits", "hlc_dm2.fits"], dig: { contrast: 5.6e-9 } };
const flags = ["--design", design, "--commands-out", design, "--out", out];
const args = [CLI, "instrument", "build", scratchFile("roman-hlc.recipe.json", recipe), ...flags];
const { code } = await launch(process.execPath, args, { stdio: "inherit" }).outcome;
await cleanUp();
if (code !== 0) process.exit(2);

for (const [index, name] of (dug as string[]).entries()) {
  renameSync(join(design, `dm${index + 1}.fits`), join(design, name));
}
console.error(
  `The mirror commands are now ${dug.join(" and ")}, as the example recipes name them.`,
);
