import { createHash } from "node:crypto";
import type { Instrument, InstrumentSummary } from "@fluxfloor/contracts";
import { summariseInstrument } from "@fluxfloor/formats";
import { buildInstrument } from "../build.ts";
import { blankInstrument } from "../images.ts";
import { annularDarkHole } from "../planes/detector.ts";
import type { OnProgress } from "../progress.ts";
import { noFiles } from "../recipe/image.ts";
import { psfPositions } from "../recipe/positions.ts";
import dug from "./commands.json" with { type: "json" };
import measured from "./mode-contrasts.json" with { type: "json" };
import { builtinRecipe } from "./recipe.ts";

/** Raise this with any change to the model that changes its numbers, so that caches are dropped. */
const OPTICS_VERSION = 1;

export function buildBuiltin(onProgress?: OnProgress): Instrument {
  return buildInstrument(builtinRecipe(), { readFile: noFiles, onProgress }).instrument;
}

/** Changes whenever what `buildBuiltin` gives does. */
export function builtinKey(): string {
  const inputs = JSON.stringify([OPTICS_VERSION, builtinRecipe(), dug.commandsNm]);
  return createHash("sha256").update(inputs).digest("hex");
}

/** The summary of what `buildBuiltin` gives, with no light propagated. */
export function builtinSummary(): InstrumentSummary {
  const { detector, darkHole, wavelengthNm, modes, psfs } = builtinRecipe();
  const blank = blankInstrument(detector, annularDarkHole(detector, darkHole), wavelengthNm);
  const positions = psfPositions(psfs);
  const { meanContrast, psfPeak } = dug;
  return {
    ...summariseInstrument(blank),
    modes,
    positions,
    meanContrast,
    modeContrasts: measured["roman-like"],
    psfPeak,
    warnings: [],
  };
}
