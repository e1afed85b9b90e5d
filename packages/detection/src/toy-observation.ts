import {
  DEFAULT_OBSERVATION_LIMITS,
  type ObservationInput,
  observationInputSchema,
  type Position,
  type PsfInstrument,
  parseOrThrow,
} from "@fluxfloor/contracts";
import { type Cube, framesOf } from "./frames/user-frames.ts";
import { distanceBetween, pixelAt, rolledBy } from "./instrument/positions.ts";
import { poisson } from "./math/random/poisson.ts";
import { RandomStream } from "./math/random/stream.ts";
import { ringLimit } from "./observation/findings.ts";
import { type Geometry, type Point, positionAt } from "./observation/geometry.ts";
import { observe, searchObservation } from "./observation/observe.ts";
import { peakAt } from "./observation/peaks.ts";
import { planObservation } from "./observation/plan.ts";
import { lonePsf, templateMaker } from "./observation/templates.ts";

export interface ToyScene {
  seed?: number;
  /** Default: 7. The frames are just large enough. */
  outerLambdaD?: number;
  /** Of each roll, and of the reference star. Default: 8. */
  frames?: number;
  rollDeg?: number;
  /** In place of `rollDeg`: a roll for each frame, whose speckles wander, as on the ground. */
  rollsDeg?: number[];
  /** How many times as bright as the target the reference star is; 0 for none. Default: 10. */
  referenceBrightness?: number;
  companions?: (Position & { fluxRatio: number })[];
}

export interface ToyObservation {
  /** It names its files science, reference and psf. */
  input: ObservationInput & { instrument: object };
  files: Record<string, Cube>;
}

const [PIXELS_PER_LAMBDA_D, INNER_LAMBDA_D] = [2.5, 2.5];
const [STAR_PEAK, BACKGROUND, MEAN_CONTRAST] = [1e10, 100, 5e-9];
/** That of an Airy pattern's core, in pixels. */
const SIGMA = 0.44 * PIXELS_PER_LAMBDA_D;
/** The mean of each wandering pattern of speckles, over the still one's. */
const WANDER = 2;
const THROUGHPUT = [
  [2, 0.4],
  [4, 1],
];

function blob(size: number, [row, column]: number[], sigma: number): Float64Array {
  const [down, across] = [row, column].map((middle) =>
    new Float64Array(size).map((_, i) => Math.exp(-(((i - middle) / sigma) ** 2) / 2)),
  );
  return new Float64Array(size * size).map((_, p) => down[Math.floor(p / size)] * across[p % size]);
}

/** The intensity of a sum of random waves from a round pupil. */
function speckles(size: number, stream: RandomStream): Float64Array {
  const waves = Array.from({ length: 40 }, () => {
    const k = (Math.PI * Math.sqrt(stream.uniform())) / PIXELS_PER_LAMBDA_D;
    const [turn, phase] = [0, 1].map(() => 2 * Math.PI * stream.uniform());
    return [k * Math.sin(turn), k * Math.cos(turn), phase];
  });
  return new Float64Array(size * size).map((_, p) => {
    let [re, im] = [0, 0];
    for (const [down, across, start] of waves) {
      const phase = start + down * Math.floor(p / size) + across * (p % size);
      [re, im] = [re + Math.cos(phase), im + Math.sin(phase)];
    }
    return (MEAN_CONTRAST * (re * re + im * im)) / waves.length;
  });
}

/** Frames in counts for tests, trials and the example: still speckles, and photon noise. */
export function toyObservation(scene: ToyScene = {}): ToyObservation {
  const {
    seed = 0,
    outerLambdaD = 7,
    frames: each = 8,
    rollDeg,
    rollsDeg,
    referenceBrightness = 10,
  } = scene;
  const middle = Math.ceil(outerLambdaD * PIXELS_PER_LAMBDA_D);
  const size = 2 * middle + 1;
  const optics = { center: [middle, middle], pixelsPerLambdaD: PIXELS_PER_LAMBDA_D };
  const stream = new RandomStream(seed, 0, "toy");
  const starlight = speckles(size, stream);
  const record = (images: Float64Array[], frames = each): Cube => ({
    shape:
      frames > 1 && images.length > 1
        ? [images.length, frames, size, size]
        : [images.length * frames, size, size],
    data: new Float32Array(images.length * frames * size * size).map((_, i) => {
      const contrast = images[Math.floor(i / (frames * size * size))][i % (size * size)];
      return poisson(stream, STAR_PEAK * contrast + BACKGROUND);
    }),
  });
  const wandering = (rollsDeg ? [1, 2, 3] : []).map(() => speckles(size, stream));
  const starlightOf = (t: number): Float64Array =>
    wandering.reduce((image, pattern, k) => {
      const strength = WANDER * (1 + Math.sin(((k + 2) * t) / 3 + k));
      return image.map((value, p) => value + strength * pattern[p]);
    }, starlight);
  const rolls = (rollsDeg ?? (rollDeg === undefined ? [0] : [0, rollDeg])).map((turn, t) =>
    (scene.companions ?? []).reduce((image, companion) => {
      const at = pixelAt({ ...optics, height: size, width: size }, rolledBy(companion, turn));
      const peak = companion.fluxRatio * Math.min(1, 0.3 * companion.separation - 0.2);
      return blob(size, at, SIGMA).map((value, p) => image[p] + peak * value);
    }, starlightOf(t)),
  );
  const psf = Float32Array.from(blob(13, [6, 6], SIGMA), (value) => 1000 * value);
  return {
    input: {
      science: "science",
      reference: referenceBrightness > 0 ? "reference" : undefined,
      rollDeg,
      derotateDeg: rollsDeg?.map((turn) => -turn),
      starPeak: STAR_PEAK,
      instrument: {
        ...optics,
        psf: "psf",
        darkHole: { innerLambdaD: INNER_LAMBDA_D, outerLambdaD },
        throughput: THROUGHPUT,
      },
    },
    files: {
      science: record(rolls, rollsDeg ? 1 : each),
      reference: record([starlight.map((value) => referenceBrightness * value)]),
      psf: { shape: [1, 13, 13], data: psf },
    },
  };
}

/** A planet in one frame: the star's row and column, and the planet's from there. */
export interface Injection {
  center: number[];
  offset: number[];
  fluxRatio: number;
}

/** Adds planets to each frame of one file, as the observation's own PSF shows them. */
export function withPlanets(
  { input, files }: ToyObservation,
  name: string,
  planetsIn: (frame: number) => Injection[],
): ToyObservation {
  const optics = input.instrument as PsfInstrument;
  const psfs = lonePsf(optics, files[optics.psf]);
  const [height, width] = files[name].shape.slice(-2);
  const pixels = new Int32Array(height * width).map((_, p) => p);
  const cube = { ...files[name], data: files[name].data.slice() };
  framesOf(cube).forEach((frame, t) => {
    for (const { center, offset, fluxRatio } of planetsIn(t)) {
      const box: Geometry = {
        ...optics,
        height,
        width,
        pixels,
        center: center as Point,
        origin: [0, 0],
      };
      const position = positionAt(box, [center[0] + offset[0], center[1] + offset[1]]);
      const peak = fluxRatio * (input.starPeak ?? 1) * psfs.share(position.separation);
      for (const [p, value] of templateMaker(box, psfs)([position]).data.entries())
        frame[p] += peak * value;
    }
  });
  return { input, files: { ...files, [name]: cube } };
}

function planFiles({ input, files }: ToyObservation): Parameters<typeof observe> {
  const uploads = new Map(Object.entries(files));
  const request = parseOrThrow(observationInputSchema, input, "invalid-observation");
  const catalogue = { uploads, instruments: new Map(), series: new Map() };
  const none = (digest: string): never => {
    throw new RangeError(`${digest} is not stored`);
  };
  return [
    planObservation(request, catalogue, DEFAULT_OBSERVATION_LIMITS),
    { instrument: none, series: none, artifact: none, frames: (name) => files[name] },
  ];
}

/** Plans and searches an observation whose instrument is a PSF, with no store. */
export function observeFiles(toy: ToyObservation): ReturnType<typeof observe> {
  return observe(...planFiles(toy));
}

/** The same, with each step of the search. */
export function searchFiles(toy: ToyObservation): ReturnType<typeof searchObservation> {
  return searchObservation(...planFiles(toy));
}

/** The first detector's answers at places of a trial's own choosing. */
export interface Probe {
  at(position: Position): { fluxRatio: number; pValue: number };
  limitAt(separation: number): number;
}

export function probeFiles(toy: ToyObservation): Probe {
  const [plan, load] = planFiles(toy);
  const [{ test, sources }] = searchObservation(plan, load).outcomes;
  const limitAt = ringLimit(plan.spec.target);
  return {
    at: (position) =>
      sources.find((source) => distanceBetween(source.position, position) < 0.5) ??
      peakAt(position, test(position)),
    limitAt: (separation) => limitAt(test, separation) ?? Number.NaN,
  };
}
