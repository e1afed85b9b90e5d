import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../test/support/scratch.ts";
import { type Figure, timeRatio } from "../figures.ts";
import {
  buildBuiltin,
  buildRecipe,
  FLIGHT,
  findInReference,
  requireInReference,
} from "../instrument.ts";
import { pythonWith } from "../numpy.ts";
import type { Part } from "../part.ts";
import { measure } from "../programs.ts";

/** The script writes beside itself, so a copy is timed. */
async function timeNumpyBuild(script: string, design: string): Promise<number> {
  const folder = scratchFolder();
  const copy = join(folder, "reference", "numpy_optics.py");
  cpSync(script, copy);
  mkdirSync(join(folder, "data"));
  symlinkSync(design, join(folder, FLIGHT.design));
  return (await measure(pythonWith("astropy, scipy"), [copy, "build"])).seconds;
}

export const optics: Part = async (bench) => {
  const builtin = await buildBuiltin();
  const figures: Figure[] = [
    { measure: "Building roman-like (s)", value: builtin.seconds },
    { measure: "  its peak memory (MB)", value: builtin.peakMb, atMost: 2000 },
  ];
  if (!bench.reference) return figures;

  const design = requireInReference(bench, FLIGHT.design);
  const flags = ["--design", design, "--out", join(scratchFolder(), "built.npz")];
  const { seconds } = await buildRecipe("examples/roman-hlc.recipe.json", ...flags);
  figures.push({ measure: "Building the flight instrument (s)", value: seconds });
  const script = findInReference(bench, "reference/numpy_optics.py");
  if (!script) return figures;
  const ratio = timeRatio(seconds, await timeNumpyBuild(script, design));
  return [...figures, { measure: "  ÷ NumPy's", ...ratio, atMost: 1 }];
};
