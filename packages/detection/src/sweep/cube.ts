import {
  type FloatArray,
  FluxfloorError,
  type InstrumentSummary,
  type Plan,
  type Terms,
} from "@fluxfloor/contracts";
import { rowRange, zerosSingle } from "@fluxfloor/linalg";
import { usedReferenceFrames } from "../detectors/registry.ts";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { createWorkspace } from "../math/workspace.ts";
import { blockOf } from "../sources/datasets.ts";
import type { Program } from "./program.ts";
import { everyCompanion, scoreBlock } from "./score.ts";
import { checkFinite, emptyTerms } from "./term-table.ts";

/** An array in row-major order. */
export interface Cube {
  shape: number[];
  data: FloatArray;
}

function refuse(message: string): FluxfloorError {
  return new FluxfloorError("invalid-frames", message);
}

/** Checks that a cube (frame, row, column) is one dataset of the sweep. */
export function checkCube({ spec }: Plan, summary: InstrumentSummary, shape: number[]): void {
  const references = usedReferenceFrames(spec);
  const wanted = [references + spec.framesPerDataset, summary.height, summary.width];
  const [count, ...image] = shape;
  if (shape.length !== 3) {
    throw refuse(
      `the frames have the shape ${shape.join(" × ")}, but a cube of ${wanted.join(" × ")} (frame, row, column) is needed.`,
    );
  }
  if (image.join() !== wanted.slice(1).join()) {
    throw refuse(
      `each frame has the shape ${image.join(" × ")}, but ${spec.instrument} has ${wanted.slice(1).join(" × ")}. The axes are frame, row, column.`,
    );
  }
  if (count === wanted[0]) return;
  const parts =
    references > 0
      ? `: ${references} reference frames, then ${spec.framesPerDataset} of the target`
      : "";
  throw refuse(
    `the cube has ${count} frames, but the sweep's datasets have ${wanted[0]}${parts}. Run a sweep with the cube's frame count.`,
  );
}

/** The terms of a user's frames, which are in contrast units with the nominal starlight in them. */
export function scoreCube(program: Program, { shape, data }: Cube): Terms {
  const { pixels, nominal, referenceFrames } = program;
  const [count, height, width] = shape;
  const all = zerosSingle(count, pixels.length);
  let total = 0;
  for (let i = 0; i < all.data.length; i++) {
    const [frame, p] = [Math.floor(i / pixels.length), i % pixels.length];
    const contrast = data[frame * height * width + pixels[p]];
    if (!Number.isFinite(contrast)) {
      throw refuse(
        `frame ${frame} is ${contrast} at row ${Math.floor(pixels[p] / width)}, column ${pixels[p] % width}, inside the dark hole (counted from 0).`,
      );
    }
    total += contrast;
    all.data[i] = contrast * INTENSITY_SCALE - nominal[p];
  }
  if (total > all.data.length) {
    throw refuse(
      `the dark hole's mean is ${(total / all.data.length).toPrecision(3)}, brighter than the star. Divide the frames by the unocculted star's peak.`,
    );
  }
  const references = rowRange(all, 0, referenceFrames);
  const block = blockOf(program, rowRange(all, referenceFrames, count), references);
  const terms = emptyTerms(program, 1);
  scoreBlock(program, block, createWorkspace(), everyCompanion(program, terms));
  const blind = (cell: number): boolean => terms.values[cell * terms.width + 1] === 0;
  if (program.detectors.some(({ firstCell }) => blind(firstCell))) {
    throw refuse(
      "the frames do not vary where the companion would be, so their scatter gives no uncertainty. Are they copies of one frame?",
    );
  }
  return checkFinite(terms);
}
