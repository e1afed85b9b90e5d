import { framesOf, hasClock } from "@fluxfloor/contracts";
import { row, rowRange } from "@fluxfloor/linalg";
import { RandomStream } from "../math/random/stream.ts";
import type { Workspace } from "../math/workspace.ts";
import { countStarlight } from "./camera.ts";
import { drawDataset } from "./draws.ts";
import { type Frames, makeFrames } from "./frames.ts";
import { addMotion } from "./motion.ts";
import { blockOf } from "./rolls.ts";
import type { Scene } from "./scene.ts";
import { sense } from "./sensor.ts";

export interface DatasetRange {
  first: number;
  datasets: number;
}

/** The frames of some datasets as detectors see them, each dataset's in turn. */
export interface Block {
  /** The target's. With a clock they are both stars', in the visit's order, and there are no others. */
  frames: Frames;
  references: Frames;
  /** With telemetry: each frame's sensed modes, in nm. */
  sensed?: Frames | null;
  /** The frames are differences of two rolls, in which the references' mean has cancelled. */
  differenced?: boolean;
  /** Of a pool: the orders in which its frames are dealt. Each gives as many datasets as they do. */
  deals?: Int32Array[];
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
  const { visit, noise, model, nominal, exozodi, telemetry } = scene;
  const { seed, aberrations } = noise;
  const rowsOf = (all: Frames, d: number): Frames => datasetRows(all, d, all.rows / datasets);
  const tables = hasClock(visit)
    ? [visit, []]
    : [framesOf(visit, "target"), framesOf(visit, "reference")];
  const draws = tables.map(({ length }, i) =>
    workspace.single(`draws ${i}`, datasets * length, aberrations.length),
  );
  const sensed = telemetry && workspace.single("sensed", draws[0].rows, telemetry.modes.length);
  for (let d = 0; d < datasets; d++) {
    const [own, apart] = draws.map((all) => rowsOf(all, d));
    drawDataset(noise, first + d, own, apart);
    if (sensed)
      sense(
        telemetry,
        { visit, aberrations },
        { seed, dataset: first + d },
        own,
        rowsOf(sensed, d),
      );
  }
  // The light that frames leave out, whose photons they keep.
  const steady = { target: nominal.map((light, p) => light + exozodi[p]), reference: nominal };
  const [frames, references] = (["photons", "reference-photons"] as const).map((purpose, i) => {
    const all = makeFrames(
      model,
      draws[i],
      workspace.single(purpose, draws[i].rows, model.field.length),
    );
    for (let d = 0; d < datasets && all.rows > 0; d++) {
      const [own, stream] = [rowsOf(all, d), new RandomStream(seed, first + d, purpose)];
      addMotion(scene, first + d, own, workspace);
      tables[i].forEach(({ photons, star }, t) => {
        if (photons) countStarlight(photons, steady[star], stream, row(own, t));
      });
    }
    return all;
  });
  return { frames, references, sensed };
}

/** The same frames as detectors see them. */
export function makeDatasets(scene: Scene, range: DatasetRange, workspace: Workspace): Block {
  const { frames, references } = makeFramesOf(scene, range, workspace);
  return blockOf(scene, frames, references);
}
