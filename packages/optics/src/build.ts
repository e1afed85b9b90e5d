import type { Instrument } from "@fluxfloor/contracts";
import { digDarkHole } from "./digging/dig.ts";
import { imageReader } from "./fits.ts";
import { imageBand } from "./images.ts";
import type { MirrorCommands } from "./planes/mirror.ts";
import type { OnProgress } from "./progress.ts";
import { commandsOf } from "./recipe/commands.ts";
import { bandDesignOf } from "./recipe/design.ts";
import { psfPositions } from "./recipe/positions.ts";
import { ALIGNED, type Recipe } from "./recipe/schema.ts";

export interface BuildOptions {
  /** The bytes of a file, by the name that the recipe gives it. */
  readFile(name: string): Uint8Array;
  onProgress?: OnProgress;
}

export interface Build {
  instrument: Instrument;
  mirrorCommands: MirrorCommands;
}

/**
 * Builds a recipe that `parseRecipe` gave. Any dig is on the aligned design, so a misaligned
 * instrument has the commands of the aligned one.
 */
export function buildInstrument(recipe: Recipe, { readFile, onProgress }: BuildOptions): Build {
  const readImage = imageReader(readFile);
  const design = bandDesignOf(recipe, recipe.misalignment, readImage);
  const given = commandsOf(recipe, readImage);
  const mirrorCommands = recipe.dig
    ? digDarkHole(bandDesignOf(recipe, ALIGNED, readImage), given, recipe.dig, onProgress)
    : given;
  const request = { modes: recipe.modes, positions: psfPositions(recipe.psfs), onProgress };
  return { instrument: imageBand(design, mirrorCommands, request), mirrorCommands };
}
