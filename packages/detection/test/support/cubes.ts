import { rankScores, scoreCube } from "../../src/index.ts";
import { poisson } from "../../src/math/random/poisson.ts";
import { RandomStream } from "../../src/math/random/stream.ts";
import { createWorkspace } from "../../src/math/workspace.ts";
import { quantumOf } from "../../src/sources/camera.ts";
import { makeFramesOf } from "../../src/sources/datasets.ts";
import { columnsOf } from "./experiment.ts";

const workspace = createWorkspace();

/**
 * A user's frames, from a dataset that is not among the sweep's: whole, in contrast units, and NaN
 * outside the dark hole. `companion` is the index of one of the sweep's.
 */
export function freshFrames(
  { program, sources, plan },
  index,
  { companion = 0, fluxRatio = 0 } = {},
) {
  const { height, width } = sources.instrument(plan.spec.instrument);
  const { pixels, nominal, rollPsfs, photons } = program;
  const block = makeFramesOf(program, { first: 1e6 + index, datasets: 1 }, workspace);
  const stream = new RandomStream(index, 0, "toy");
  const counted = (light) =>
    photons && light > 0 ? quantumOf(photons) * poisson(stream, light / quantumOf(photons)) : light;
  const cubeOf = ({ rows, stride, data }, ratio) => {
    const whole = new Float64Array(rows * height * width).fill(Number.NaN);
    for (let t = 0; t < rows; t++) {
      const psfs = rollPsfs[Math.floor((t * rollPsfs.length) / rows)];
      pixels.forEach((pixel, p) => {
        const light = counted(ratio * psfs.data[companion * psfs.stride + p]);
        whole[t * height * width + pixel] = (nominal[p] + data[t * stride + p] + light) / 1e9;
      });
    }
    return { shape: [rows, height, width], data: whole };
  };
  const references = block.references.rows > 0 ? cubeOf(block.references, 0) : undefined;
  return { science: cubeOf(block.frames, fluxRatio), references };
}

/** The frames with each value changed. `at` reads another pixel of the same frame. */
export function altered({ science: { shape, data }, ...rest }, change) {
  const [, height, width] = shape;
  const changed = data.map((value, i) => {
    const [frame, row, column] = [
      Math.floor(i / (height * width)),
      Math.floor(i / width) % height,
      i % width,
    ];
    const at = (y, x) => data[(frame * height + y) * width + x];
    return change(value, { frame, row, column, at });
  });
  return { ...rest, science: { shape, data: changed } };
}

/** Scores frames against a sweep that has run, as the services do. */
export async function observe({ experiment, program, terms }, frames) {
  const scored = scoreCube(program, frames);
  const scores = await rankScores(experiment, scored.terms, (cell) => columnsOf(terms, cell));
  return { ...scores, fit: scored.fit, warnings: [...scored.warnings, ...scores.warnings] };
}
