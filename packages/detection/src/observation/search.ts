// Frames into a first pass of each detector and cutoff, with no source subtracted yet.
import { type SearchInput, subtractionsOf } from "./apply-detectors.ts";
import { fieldOf } from "./field.ts";
import { geometryOf } from "./geometry.ts";
import { gridTerms } from "./grid-terms.ts";
import { groupRolls, indicesOf } from "./rolls.ts";
import { type Pass, type PassContext, searchWithout } from "./sources.ts";

export interface FirstPass extends PassContext {
  /** One for each detector and cutoff. */
  passes: Pass[];
}

export function firstPass(input: SearchInput, onProgress?: (fraction: number) => void): FirstPass {
  const { camera, frames } = input;
  const { rollDeg, highPassLambdaD, known = [] } = input.plan.spec;
  const rolls = groupRolls(frames.table, camera.outerLambdaD, rollDeg !== undefined);
  const geometry = geometryOf(frames.points, camera.sampling);
  const field = fieldOf(geometry, rolls, camera.psfs, highPassLambdaD);
  const isDifferenced = rolls.length === 2 && indicesOf(frames.table, "reference").length === 0;
  const dipDeg = isDifferenced ? rolls[1].rollDeg - rolls[0].rollDeg : undefined;
  const context = { field, termsOnGrid: gridTerms(field), known, dipDeg };
  const searches = subtractionsOf(input, field).map((subtraction) => ({
    subtraction,
    sources: [],
    terms: input.earlier,
  }));
  return { ...context, passes: searchWithout(context, searches, onProgress) };
}
