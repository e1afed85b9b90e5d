import {
  framesOf,
  type Instrument,
  type Photons,
  type Plan,
  rollsOf,
  type Spec,
  type Visit,
} from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import {
  INTENSITY_SCALE,
  nominalIntensity,
  opticsOf,
  pixelsOf,
  type Region,
} from "../instrument/optics.ts";
import { positionOfPixel, streamIndex } from "../instrument/positions.ts";
import { type Collector, exozodiContrast } from "../instrument/telescope.ts";
import { type NoiseProcess, noiseProcess } from "./draws.ts";
import { type FrameModel, type Frames, frameModel } from "./frames.ts";
import { lightOf } from "./motion.ts";
import { rollPsfsOf } from "./rolls.ts";
import type { Telemetry } from "./sensor.ts";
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
  /** Those of the target's first frame. Without a clock, every frame has them. */
  photons: Photons | null;
  /** The scaled intensity of exozodiacal dust in the target's frames, whose mean they leave out. */
  exozodi: Float64Array;
  /** With a clock: the light of what moves within each frame, as far as every dataset has it. */
  halo: Frames | null;
  telemetry: Telemetry | null;
}

/** Scaled, on some pixels. The disk is cut off half a pixel from the star. */
export function exozodiOf(
  { telescope, exposure }: Pick<Spec, "telescope" | "exposure">,
  instrument: Instrument,
  pixels: Int32Array,
): Float64Array {
  const sampling = instrument.pixelsPerLambdaD;
  const contrast = exposure?.zodis
    ? exozodiContrast(telescope as Collector, exposure, sampling)
    : 0;
  return Float64Array.from(pixels, (pixel) => {
    const separation = Math.max(0.5 / sampling, positionOfPixel(instrument, pixel).separation);
    return (INTENSITY_SCALE * contrast) / separation ** 2;
  });
}

/** What a detector's weights depend on. It costs little, since it holds no wavefront error. */
export type StillScene = Pick<
  Scene,
  "visit" | "pixels" | "nominal" | "rollPsfs" | "exozodi" | "telemetry"
>;

export function stillSceneOf(
  plan: Plan,
  load: Loader,
  referenceFrames = 0,
  region: Region = "dark-hole",
): StillScene {
  const instrument = load.instrument(instrumentDigest(plan));
  const [visit, pixels] = [visitOf(plan, referenceFrames), pixelsOf(instrument, region)];
  return {
    visit,
    pixels,
    nominal: nominalIntensity(opticsOf(instrument, pixels, [])),
    rollPsfs: rollPsfsOf(instrument, pixels, plan.spec.companions, rollsOf(visit)),
    exozodi: exozodiOf(plan.spec, instrument, pixels),
    telemetry: plan.spec.visit?.telemetry ?? null,
  };
}

export function sceneOf(plan: Plan, load: Loader, referenceFrames: number, region?: Region): Scene {
  const { framesPerDataset, companions, photons = null } = plan.spec;
  const instrument = load.instrument(instrumentDigest(plan));
  const still = stillSceneOf(plan, load, referenceFrames, region);
  const noise = noiseProcess(plan, instrument, load);
  const optics = opticsOf(instrument, still.pixels, noise.aberrations);
  return {
    ...still,
    framesPerDataset,
    referenceFrames: framesOf(still.visit, "reference").length,
    noise,
    model: frameModel(optics),
    psfIndices: companions.map((position) => streamIndex(instrument.positions, position)),
    photons,
    halo: noise.visit ? lightOf(noise.visit.halo, optics) : null,
  };
}
