import { type Photons, type Plan, rollsOf, type Visit } from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import { nominalIntensity, opticsOf, pixelsOf } from "../instrument/optics.ts";
import { streamIndex } from "../instrument/positions.ts";
import { type NoiseProcess, noiseProcess } from "./draws.ts";
import { type FrameModel, frameModel } from "./frames.ts";
import { rollPsfsOf } from "./rolls.ts";
import { visitOf } from "./visit.ts";

/** All that making a sweep's frames needs, as plain data. */
export interface Scene {
  visit: Visit;
  /** How many of its frames are of the target, and of the reference star. */
  framesPerDataset: number;
  referenceFrames: number;
  noise: NoiseProcess;
  model: FrameModel;
  /** The frame's index of each dark-hole pixel. */
  pixels: Int32Array;
  /** |E|² there. */
  nominal: Float64Array;
  /** The true PSFs at each roll, with a row for each companion. */
  rollPsfs: Matrix[];
  /** What tells each companion's random streams apart. */
  psfIndices: number[];
  photons: Photons | null;
}

export function sceneOf(plan: Plan, load: Loader, referenceFrames: number): Scene {
  const { framesPerDataset, companions, photons = null } = plan.spec;
  const instrument = load.instrument(instrumentDigest(plan));
  const visit = visitOf(plan.spec, referenceFrames);
  const noise = noiseProcess(plan, instrument, load);
  const pixels = pixelsOf(instrument, "dark-hole");
  const optics = opticsOf(instrument, pixels, noise.aberrations);
  return {
    visit,
    framesPerDataset,
    referenceFrames,
    noise,
    model: frameModel(optics),
    pixels,
    nominal: nominalIntensity(optics),
    rollPsfs: rollPsfsOf(instrument, pixels, companions, rollsOf(visit)),
    psfIndices: companions.map((position) => streamIndex(instrument.positions, position)),
    photons,
  };
}
