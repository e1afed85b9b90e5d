import { rowRange } from "@fluxfloor/linalg";
import { type Purpose, RandomStream } from "../math/random/stream.ts";
import type { Workspace } from "../math/workspace.ts";
import { countStarlight } from "./camera.ts";
import { drawReferences, drawScience } from "./draws.ts";
import { type Frames, makeFrames } from "./frames.ts";
import { differenceRolls } from "./rolls.ts";
import type { Scene } from "./scene.ts";

export interface DatasetRange {
  first: number;
  datasets: number;
}

/** The frames of some datasets as detectors see them, each dataset's in turn. */
export interface Block {
  frames: Frames;
  references: Frames;
  /** The frames are differences of two rolls, in which the references' mean has cancelled. */
  differenced?: boolean;
  /** Of a pool: the orders in which its frames are dealt. Each gives as many datasets as they do. */
  deals?: Int32Array[];
}

/** What detectors see of some datasets' frames, which it may overwrite. */
export function blockOf(scene: Scene, frames: Frames, references: Frames): Block {
  if (scene.rollPsfs.length === 1) return { frames, references };
  return { frames: differenceRolls(frames, scene.framesPerDataset), references, differenced: true };
}

/** The rows of the `index`-th of some datasets of `frames` frames each. */
export function datasetRows(all: Frames, index: number, frames: number): Frames {
  return rowRange(all, index * frames, (index + 1) * frames);
}

/** The companion-free frames of some datasets. They last until the workspace is used again. */
export function makeDatasets(scene: Scene, range: DatasetRange, workspace: Workspace): Block {
  const { noise, model, photons, nominal, framesPerDataset, referenceFrames } = scene;
  const { first, datasets } = range;
  const modes = noise.aberrations.length;
  const science = workspace.single("draws", datasets * framesPerDataset, modes);
  const earlier = workspace.single("reference draws", datasets * referenceFrames, modes);
  for (let d = 0; d < datasets; d++) {
    const own = datasetRows(science, d, framesPerDataset);
    drawScience(noise, first + d, own);
    if (referenceFrames === 0) continue;
    drawReferences(noise, first + d, own, datasetRows(earlier, d, referenceFrames));
  }
  const expose = (draws: Frames, purpose: Purpose): Frames => {
    const frames = makeFrames(
      model,
      draws,
      workspace.single(purpose, draws.rows, model.field.length),
    );
    for (let d = 0; photons && d < datasets; d++) {
      const stream = new RandomStream(noise.seed, first + d, purpose);
      countStarlight(photons, nominal, stream, datasetRows(frames, d, draws.rows / datasets));
    }
    return frames;
  };
  return blockOf(scene, expose(science, "photons"), expose(earlier, "reference-photons"));
}
