// What is measured on: the built-in instrument, or the flight design of a --reference folder.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Option } from "commander";
import { CLI } from "../test/support/command.ts";
import { once, runFolder } from "./once.ts";
import { type Measured, measure } from "./programs.ts";

export interface Source {
  /** The folder of the flight design, where one was given. */
  reference?: string;
}

/** Where things lie in a reference folder. */
export const FLIGHT = {
  design: "data/roman-hlc-design",
  instrument: "data/roman-hlc.npz",
  band: "data/roman-hlc-band.npz",
  series: "data/OS11inputs.csv",
};

/** npm runs scripts in the checkout, and the user's paths start from where they are. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? ".", path);
}

export function referenceOption(): Option {
  const meaning = `a folder with the flight design in ${FLIGHT.instrument}; default: roman-like`;
  return new Option("--reference <dir>", meaning).argParser(userPath);
}

/** Undefined where there is no reference folder, or it lacks the file. */
export function findInReference({ reference }: Source, file: string): string | undefined {
  const path = reference && join(reference, file);
  return path && existsSync(path) ? path : undefined;
}

export function requireInReference(source: Source, file: string): string {
  const path = findInReference(source, file);
  if (path) return path;
  throw new Error(`${source.reference} lacks ${file}. docs/optics.md says how to get it.`);
}

export function buildRecipe(recipe: string, ...flags: string[]): Promise<Measured> {
  return measure(process.execPath, [CLI, "instrument", "build", recipe, ...flags]);
}

export const buildBuiltin = once(async () => {
  const file = join(runFolder(), "roman-like.npz");
  return { file, ...(await buildRecipe("examples/roman-like.recipe.yaml", "--out", file)) };
});

/** The path of the instrument's NPZ. */
export async function instrumentFile(source: Source): Promise<string> {
  if (source.reference) return requireInReference(source, FLIGHT.instrument);
  return (await buildBuiltin()).file;
}
