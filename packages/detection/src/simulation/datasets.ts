import { rowRange } from "@fluxfloor/linalg";
import { drawReferences, drawScience } from "../model/draws.ts";
import { type Frames, makeFrames } from "../model/frames.ts";
import { countStarlight } from "../model/photons.ts";
import type { DatasetRange } from "../planning/batches.ts";
import { type Purpose, RandomStream } from "../random/stream.ts";
import type { Program } from "./program.ts";
import type { Block } from "./score.ts";
import type { Workspace } from "./workspace.ts";

/** The rows of the `index`-th of some datasets of `frames` frames each. */
export function datasetRows(all: Frames, index: number, frames: number): Frames {
  return rowRange(all, index * frames, (index + 1) * frames);
}

/** The companion-free frames of some datasets. They last until the workspace is used again. */
export function makeDatasets(program: Program, range: DatasetRange, workspace: Workspace): Block {
  const { noise, model, photons, nominal, framesPerDataset, referenceFrames } = program;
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
  return { frames: expose(science, "photons"), references: expose(earlier, "reference-photons") };
}
