import { createHash } from "node:crypto";
import {
  BUILTIN_INSTRUMENT,
  type BuiltinName,
  type Instrument,
  type InstrumentSummary,
} from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { buildInstrument } from "../build.ts";
import { blankInstrument } from "../images.ts";
import { annularDarkHole } from "../planes/detector.ts";
import { recipeBand } from "../recipe/band.ts";
import { noFiles } from "../recipe/image.ts";
import { psfPositions } from "../recipe/positions.ts";
import { DUG } from "./commands.ts";
import { builtinRecipe } from "./recipe.ts";

/** Raise this with any change to the model that changes its numbers, so that caches are dropped. */
const OPTICS_VERSION = 1;

export function buildBuiltin(name: BuiltinName = BUILTIN_INSTRUMENT): Instrument {
  return buildInstrument(builtinRecipe(name), { readFile: noFiles }).instrument;
}

/** Changes whenever what `buildBuiltin` gives does. */
export function builtinKey(name: BuiltinName = BUILTIN_INSTRUMENT): string {
  const inputs = JSON.stringify([OPTICS_VERSION, builtinRecipe(name), DUG[name].commandsNm]);
  return createHash("sha256").update(inputs).digest("hex");
}

/** The summary of what `buildBuiltin` gives, with no light propagated. */
export function builtinSummary(name: BuiltinName = BUILTIN_INSTRUMENT): InstrumentSummary {
  const recipe = builtinRecipe(name);
  const { detector, darkHole, modes, psfs } = recipe;
  const blank = blankInstrument(detector, annularDarkHole(detector, darkHole), recipeBand(recipe));
  const positions = psfPositions(psfs);
  const { meanContrast, psfPeak, modeContrasts } = DUG[name];
  return {
    ...summariseInstrument(blank),
    modes,
    positions,
    meanContrast,
    modeContrasts,
    psfPeak,
    warnings: [],
  };
}
