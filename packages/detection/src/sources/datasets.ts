import { framesOf, type Star } from "@fluxfloor/contracts";
import { row, rowRange } from "@fluxfloor/linalg";
import { type Purpose, RandomStream } from "../math/random/stream.ts";
import type { Workspace } from "../math/workspace.ts";
import { countStarlight } from "./camera.ts";
import { drawDataset } from "./draws.ts";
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
export function makeFramesOf(
  scene: Scene,
  { first, datasets }: DatasetRange,
  workspace: Workspace,
): Block {
  const { visit, noise, model, nominal } = scene;
  const rowsOf = (all: Frames, d: number): Frames => datasetRows(all, d, all.rows / datasets);
  const [target, reference] = (["target", "reference"] as const).map((star) =>
    workspace.single(
      `${star} draws`,
      datasets * framesOf(visit, star).length,
      noise.aberrations.length,
    ),
  );
  for (let d = 0; d < datasets; d++)
    drawDataset(noise, first + d, rowsOf(target, d), rowsOf(reference, d));
  const expose = (star: Star, draws: Frames, purpose: Purpose): Frames => {
    const changes = workspace.single(purpose, draws.rows, model.field.length);
    const frames = makeFrames(model, draws, changes);
    for (let d = 0; d < datasets; d++) {
      const [own, stream] = [rowsOf(frames, d), new RandomStream(noise.seed, first + d, purpose)];
      framesOf(visit, star).forEach(({ photons }, t) => {
        if (photons) countStarlight(photons, nominal, stream, row(own, t));
      });
    }
    return frames;
  };
  return {
    frames: expose("target", target, "photons"),
    references: expose("reference", reference, "reference-photons"),
  };
}

/** The same frames as detectors see them. */
export function makeDatasets(scene: Scene, range: DatasetRange, workspace: Workspace): Block {
  const { frames, references } = makeFramesOf(scene, range, workspace);
  return blockOf(scene, frames, references);
}
