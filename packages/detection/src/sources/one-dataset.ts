// One dataset as a camera would deliver it.
import type { Plan, Visit } from "@fluxfloor/contracts";
import { type Matrix, row, tabulate, toDouble } from "@fluxfloor/linalg";
import type { Loader } from "../instrument/loader.ts";
import { INTENSITY_SCALE, type Region } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import { createWorkspace } from "../math/workspace.ts";
import { addToFrames } from "./companion.ts";
import { makeFramesOf } from "./datasets.ts";
import { sceneOf } from "./scene.ts";

export interface Dataset {
  visit: Visit;
  /** The whole frame's index of each column of `frames`. */
  pixels: Int32Array;
  /**
   * A row for each frame of the visit, in units of its own star's unocculted peak. The still
   * starlight is in them. The mean of the sky, the camera's background and any exozodi is not.
   */
  frames: Matrix;
  /** With telemetry: a row for each frame and a column for each sensed mode, in nm. */
  sensedNm: Matrix | null;
}

/** The frames of a sweep's dataset, with each of the sweep's companions at `fluxRatio`. */
export function simulateDataset(
  plan: Plan,
  load: Loader,
  {
    dataset = 0,
    fluxRatio = 0,
    region = "dark-hole",
  }: { dataset?: number; fluxRatio?: number; region?: Region } = {},
): Dataset {
  const scene = sceneOf(plan, load, plan.spec.referenceFrames ?? 0, region);
  const { visit, pixels, nominal, psfIndices } = scene;
  const made = makeFramesOf(scene, { first: dataset, datasets: 1 }, createWorkspace());
  const leading = made.references.rows;
  const rows = visit.map((_, t) =>
    t < leading ? row(made.references, t) : row(made.frames, t - leading),
  );
  psfIndices.forEach((variant, companion) => {
    const stream = new RandomStream(plan.spec.seed, dataset, "companion-photons", variant);
    addToFrames(scene, companion, fluxRatio, stream, (t) => rows[t]);
  });
  const frames = tabulate(
    visit.length,
    pixels.length,
    (t, p) => (rows[t][p] + nominal[p]) / INTENSITY_SCALE,
  );
  return { visit, pixels, frames, sensedNm: made.sensed ? toDouble(made.sensed) : null };
}
