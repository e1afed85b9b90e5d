import { cpSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { CLI } from "../../test/support/command.ts";
import { scratchFolder } from "../../test/support/scratch.ts";
import { timeRatio } from "../figures.ts";
import type { Part } from "../part.ts";
import { type Measured, measure } from "../programs.ts";

/** Debian's Astropy and SciPy belong to its own Python. */
const PYTHON = existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

export const optics: Part = async ({ reference }) => {
  const design = reference.path("data", "roman-hlc-design");
  // The script writes beside itself, so a copy is timed.
  const folder = scratchFolder();
  const script = join(folder, "reference", "numpy_optics.py");
  cpSync(reference.path("reference", "numpy_optics.py"), script);
  mkdirSync(join(folder, "data"));
  symlinkSync(design, join(folder, "data", "roman-hlc-design"));
  const build = (recipe: string, ...flags: string[]): Promise<Measured> =>
    measure(process.execPath, [
      CLI,
      "instrument",
      "build",
      join("examples", recipe),
      "--out",
      join(scratchFolder(), "built.npz"),
      ...flags,
    ]);

  const numpy = await measure(PYTHON, [script, "build"]);
  const flight = await build("roman-hlc.recipe.json", "--design", design);
  const builtin = await build("roman-like.recipe.yaml");
  return [
    {
      measure: "Building the flight instrument ÷ NumPy's",
      ...timeRatio(flight.seconds, numpy.seconds),
      atMost: 1,
    },
    {
      measure: "Building roman-like ÷ NumPy's flight instrument",
      ...timeRatio(builtin.seconds, numpy.seconds),
      atMost: 0.333,
    },
    { measure: "Peak memory of building roman-like (MB)", value: builtin.peakMb, atMost: 2000 },
  ];
};
