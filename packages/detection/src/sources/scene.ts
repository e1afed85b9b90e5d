import type { Instrument, Photons, Plan } from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import { instrumentDigest, type Loader, pinned } from "../instrument/loader.ts";
import { nominalIntensity, opticsOf, pixelsOf } from "../instrument/optics.ts";
import { streamIndex } from "../instrument/positions.ts";
import { type NoiseProcess, noiseProcess } from "./draws.ts";
import { type FrameModel, frameModel } from "./frames.ts";
import { rollPsfsOf } from "./rolls.ts";

/** All that making a sweep's frames needs, as plain data. */
export interface Scene {
  framesPerDataset: number;
  /** 0 where no detector uses them. */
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

/** The instrument that a sweep's frames come from, and their noise. */
export function truthOf(plan: Plan, load: Loader): { instrument: Instrument; noise: NoiseProcess } {
  const instrument = load.instrument(instrumentDigest(plan));
  const noise = pinned(plan, plan.spec.noise);
  const sweep = { ...plan.spec, noise, rollPairs: plan.rollPairs };
  return { instrument, noise: noiseProcess(sweep, instrument, load) };
}

export function sceneOf(plan: Plan, load: Loader, referenceFrames: number): Scene {
  const { framesPerDataset, companions, photons = null } = plan.spec;
  const { instrument, noise } = truthOf(plan, load);
  const pixels = pixelsOf(instrument, "dark-hole");
  const optics = opticsOf(instrument, pixels, noise.aberrations);
  return {
    framesPerDataset,
    referenceFrames,
    noise,
    model: frameModel(optics),
    pixels,
    nominal: nominalIntensity(optics),
    rollPsfs: rollPsfsOf(instrument, pixels, plan.spec),
    psfIndices: companions.map((position) => streamIndex(instrument.positions, position)),
    photons,
  };
}
