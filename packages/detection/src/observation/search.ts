// Frames into a first pass of each detector and cutoff, with no source subtracted yet.
import { mapReferences, type ObservationPlan } from "@fluxfloor/contracts";
import { type Matrix, matrixOf, tabulate, zeros } from "@fluxfloor/linalg";
import type { WhiteningContext } from "../detectors/kind.ts";
import { whitenerOf } from "../detectors/registry.ts";
import { refuseFrames } from "../frames/user-frames.ts";
import type { Loader } from "../instrument/loader.ts";
import { nominalIntensity, opticsOf } from "../instrument/optics.ts";
import { once } from "../math/once.ts";
import type { Camera } from "./camera.ts";
import { type Field, fieldOf } from "./field.ts";
import type { ObservedFrames } from "./frames.ts";
import { geometryOf } from "./geometry.ts";
import { gridTerms } from "./grid-terms.ts";
import { groupRolls, indicesOf, meansOf, rowsAt } from "./rolls.ts";
import { type Pass, type PassContext, searchWithout } from "./sources.ts";
import { type Images, type Subtraction, subtractions } from "./subtraction.ts";

/** All that a search reads. */
export interface SearchInput {
  plan: ObservationPlan;
  camera: Camera;
  frames: ObservedFrames;
  load: Loader;
}

export interface FirstPass extends PassContext {
  /** One for each detector and cutoff. */
  passes: Pass[];
}

function subtractionsOf({ plan, camera, frames, load }: SearchInput, field: Field): Subtraction[] {
  const { table, values, points } = frames;
  const { rolls, filter } = field;
  const { highPassLambdaD, detectors } = plan.spec;
  const references = indicesOf(table, "reference");
  const hasReferences = references.length > 0;
  const byRoll = rolls.map((roll) => roll.frames);
  const library = once(() => filter(rowsAt(values, hasReferences ? references : byRoll.flat())));
  const context: WhiteningContext = {
    filter,
    rolls: once(() => byRoll.map((own) => filter(rowsAt(values, own)))),
    references: library,
    model() {
      const { stored } = camera;
      if (!stored) throw new RangeError("the plan needs a stored instrument");
      const pixels = Int32Array.from(points, ([row, column]) => row * stored.width + column);
      return { instrument: stored, pixels, load };
    },
    photons: table[byRoll[0][0]].photons,
  };
  const starlight = (): Matrix => {
    if (hasReferences) return meansOf(table, values, [references]);
    if (!camera.stored) {
      throw refuseFrames(
        "The frames' rolls differ too little to move a companion, so nothing tells it from starlight. Give reference frames, or frames of another roll.",
      );
    }
    const { instrument, pixels } = context.model();
    return matrixOf(1, points.length, nominalIntensity(opticsOf(instrument, pixels, [])));
  };
  const images: Images = {
    rolls,
    means: filter(meansOf(table, values, byRoll)),
    starlight: hasReferences || rolls.length === 1 ? filter(starlight()) : null,
    constant: highPassLambdaD ? zeros(0, points.length) : tabulate(1, points.length, () => 1),
    library,
    hasReferences,
  };
  return detectors.flatMap((named) => {
    const detector = mapReferences(named, (kind, text) => plan.pins[kind][text]);
    return subtractions(detector, whitenerOf(detector, context), images);
  });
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
  }));
  return { ...context, passes: searchWithout(context, searches, onProgress) };
}
