import { type Band, type Instrument, type Position, withBand } from "@fluxfloor/contracts";
import { joinChannels, sumChannels } from "@fluxfloor/formats";
import { assemble, propagate, reflect } from "./coronagraph.ts";
import type { BandDesign, Design } from "./design.ts";
import { type ComplexMatrix, complexZeros, intensity } from "./fields/complex-matrix.ts";
import { fourierMatrix } from "./fields/separable.ts";
import { centredWindow, coordinates, scaleOffset } from "./fields/window.ts";
import { type Detector, skyOffset } from "./planes/detector.ts";
import type { MirrorCommands } from "./planes/mirror.ts";
import type { OnProgress } from "./progress.ts";
import { observeStar } from "./star.ts";
import { nollZernikes } from "./zernike.ts";

/** i·2π·Z/λ for each Noll mode: the change at the entrance per nm RMS. Reuses one buffer. */
function* aberrations({ beam, pupil }: Design, modes: number): Generator<ComplexMatrix> {
  const { size } = pupil.window;
  const axis = coordinates(pupil.window, 2 / beam.diameterPixels);
  const lit = Int32Array.from(pupil.transmission.data.keys()).filter(
    (index) => pupil.transmission.data[index] !== 0,
  );
  const onLit = (value: (y: number, x: number) => number): Float64Array =>
    Float64Array.from(lit, (index) => value(axis[Math.floor(index / size)], axis[index % size]));
  // Grey pixels on the rim lie past the unit circle, where high orders grow without bound.
  const radius = onLit((y, x) => Math.min(1, Math.hypot(x, y)));
  const radPerNm = (2 * Math.PI) / beam.wavelengthNm;
  const entrance = complexZeros(size);
  for (const mode of nollZernikes(radius, onLit(Math.atan2), modes)) {
    scatterInto(entrance.im.data, lit, mode, radPerNm);
    yield entrance;
  }
}

function scatterInto(target: Float64Array, at: Int32Array, values: Float64Array, by: number): void {
  for (let i = 0; i < at.length; i++) target[at[i]] = by * values[i];
}

/** The plane wave from a source at `position`. */
function tilt({ beam, pupil }: Design, position: Position): ComplexMatrix {
  const { size } = pupil.window;
  const cycles = scaleOffset(skyOffset(position), beam.cyclesPerLambdaD);
  const { re, im } = fourierMatrix(
    Float64Array.of(cycles.y, cycles.x),
    coordinates(pupil.window, 1 / beam.diameterPixels),
    1,
  );
  const wave = complexZeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      wave.re.data[i * size + j] = re.data[i] * re.data[size + j] - im.data[i] * im.data[size + j];
      wave.im.data[i * size + j] = re.data[i] * im.data[size + j] + im.data[i] * re.data[size + j];
    }
  }
  return wave;
}

/** A dark frame, with no modes and no PSFs. */
export function blankInstrument(
  { pixels, pixelsPerLambdaD }: Detector,
  darkHole: Uint8Array,
  band: Band,
): Instrument {
  const none = new Float32Array(0);
  const dark = new Float64Array(band.weights.length * darkHole.length);
  const centre = -centredWindow(pixels).first;
  return {
    height: pixels,
    width: pixels,
    modes: 0,
    ...withBand(band),
    pixelsPerLambdaD,
    center: [centre, centre],
    darkHole,
    field: { re: dark, im: dark },
    sensitivity: { re: none, im: none },
    positions: [],
    psfs: none,
    measuredResponse: none,
  };
}

export interface ImageRequest {
  modes: number;
  positions: Position[];
  onProgress?: OnProgress;
}

/** The field, the sensitivities and the PSFs. The last two are rounded to single precision. */
export function imageInstrument(
  design: Design,
  commands: MirrorCommands,
  { modes, positions, onProgress }: ImageRequest,
): Instrument {
  const coronagraph = assemble(design);
  const reflections = reflect(coronagraph, commands);
  const star = observeStar(coronagraph, reflections);
  const peak = Math.sqrt(star.peakIntensity);
  const normalise = (field: ComplexMatrix): ComplexMatrix => {
    for (const { data } of [field.re, field.im]) {
      for (let i = 0; i < data.length; i++) data[i] /= peak;
    }
    return field;
  };
  const image = (entrance: ComplexMatrix): ComplexMatrix =>
    normalise(coronagraph.detect.forward(propagate(coronagraph, reflections, entrance).occulted));

  const frame = design.detector.pixels ** 2;
  const sensitivity = { re: new Float32Array(modes * frame), im: new Float32Array(modes * frame) };
  let done = 0;
  for (const entrance of aberrations(design, modes)) {
    const { re, im } = image(entrance);
    sensitivity.re.set(re.data, done * frame);
    sensitivity.im.set(im.data, done * frame);
    done++;
    onProgress?.({ stage: "sensitivities", done, total: modes });
  }
  const psfs = new Float32Array(positions.length * frame);
  positions.forEach((position, i) => {
    psfs.set(intensity(image(tilt(design, position))), i * frame);
    onProgress?.({ stage: "psfs", done: i + 1, total: positions.length });
  });

  const field = normalise(star.occulted);
  return {
    ...blankInstrument(design.detector, design.darkHole, {
      wavelengthsNm: [design.beam.wavelengthNm],
      weights: [1],
    }),
    modes,
    field: { re: field.re.data, im: field.im.data },
    sensitivity,
    positions,
    psfs,
  };
}

/** Each channel is divided by its own peak. The PSFs are the band's. */
export function imageBand(
  { designs, weights }: BandDesign,
  commands: MirrorCommands,
  request: ImageRequest,
): Instrument {
  if (designs.length === 1) return imageInstrument(designs[0], commands, request);
  const channels = designs.map((design, k) => {
    const onProgress: OnProgress = (progress) =>
      request.onProgress?.({ ...progress, stage: `${progress.stage} ${k + 1}/${designs.length}` });
    return imageInstrument(design, commands, { ...request, onProgress });
  });
  const psfs = channels.map((channel) => channel.psfs);
  return {
    ...channels[0],
    ...withBand({ wavelengthsNm: channels.map(({ wavelengthNm }) => wavelengthNm), weights }),
    field: joinChannels(channels.map(({ field }) => field)),
    sensitivity: joinChannels(channels.map(({ sensitivity }) => sensitivity)),
    psfs: new Float32Array(sumChannels(psfs, weights)),
  };
}
