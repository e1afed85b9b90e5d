import { type Instrument, type Position, withBand } from "@fluxfloor/contracts";
import { RandomStream } from "./math/random/stream.ts";

export interface ToyOptions {
  /** The frame's side in pixels. Default: 15. */
  size?: number;
  /** Default: 15. */
  modes?: number;
  /** A factor on every sensitivity but piston's. Default: 1. */
  sensitivityScale?: number;
  /** Each has speckles of its own, and a weight in proportion to λ⁻². Default: 550 alone. */
  wavelengthsNm?: number[];
}

const PIXELS_PER_LAMBDA_D = 2;

/**
 * A small instrument with no optics behind it, for tests and trials: random speckles in an
 * annulus, and Gaussian PSFs at 2 and 3 λ/D every 90°. Wavefront error of 1 nm is in its linear
 * regime, and 300 nm in its quadratic one.
 */
export function toyInstrument(options: ToyOptions = {}): Instrument {
  const { size = 15, modes = 15, sensitivityScale = 1, wavelengthsNm = [550] } = options;
  const middle = (size - 1) / 2;
  const stream = new RandomStream(0, 0, "toy");
  const speckles = (images: number, rms: number): Float64Array =>
    new Float64Array(wavelengthsNm.length * images * size * size).map(() => rms * stream.normal());
  const around = (row: number, column: number): number[] =>
    Array.from({ length: size * size }, (_, pixel) => {
      const offset = [Math.floor(pixel / size) - middle - row, (pixel % size) - middle - column];
      return Math.hypot(...offset) / PIXELS_PER_LAMBDA_D;
    });
  const positions: Position[] = [2, 3].flatMap((separation) =>
    [0, 90, 180, 270].map((angleDeg) => ({ separation, angleDeg })),
  );
  const psfs = positions.flatMap(({ separation, angleDeg }) => {
    const [radius, angle] = [separation * PIXELS_PER_LAMBDA_D, (angleDeg * Math.PI) / 180];
    const distances = around(radius * Math.sin(angle), radius * Math.cos(angle));
    return distances.map((distance) => 0.3 * Math.exp(-2 * distance ** 2));
  });
  const outerLambdaD = middle / PIXELS_PER_LAMBDA_D;
  const perNm = 3e-6 * sensitivityScale;
  const field = { re: speckles(1, 5e-5), im: speckles(1, 5e-5) };
  const sensitivity = { re: speckles(modes, perNm), im: speckles(modes, perNm) };
  // Piston only turns the field's phase.
  field.re.forEach((re, i) => {
    const channel = Math.floor(i / size ** 2);
    const [at, radPerNm] = [
      i + channel * (modes - 1) * size ** 2,
      (2 * Math.PI) / wavelengthsNm[channel],
    ];
    sensitivity.re[at] = -radPerNm * field.im[i];
    sensitivity.im[at] = radPerNm * re;
  });
  return {
    height: size,
    width: size,
    modes,
    ...withBand({ wavelengthsNm, weights: wavelengthsNm.map((nm) => nm ** -2) }),
    pixelsPerLambdaD: PIXELS_PER_LAMBDA_D,
    center: [middle, middle],
    darkHole: Uint8Array.from(around(0, 0), (r) => Number(r >= 1 && r <= outerLambdaD)),
    field,
    sensitivity,
    positions,
    psfs: Float64Array.from(psfs),
    measuredResponse: new Float64Array(0),
  };
}
