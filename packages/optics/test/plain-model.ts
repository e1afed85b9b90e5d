import type { ComplexArray } from "@fluxfloor/contracts";
import { tabulate, transpose } from "@fluxfloor/linalg";
import type { Design } from "../src/design.ts";
import {
  accumulate,
  asComplex,
  type ComplexMatrix,
  complexProduct,
  intensity,
  phasors,
} from "../src/fields/complex-matrix.ts";
import { reframe, screen } from "../src/fields/operator.ts";
import { fourierMatrix } from "../src/fields/separable.ts";
import { centredWindow, coordinates } from "../src/fields/window.ts";
import type { Aperture } from "../src/planes/aperture.ts";
import { type MirrorCommands, mirrorPhase } from "../src/planes/mirror.ts";

/** The unscaled transform of a field on `from` to `to`. */
function transform(
  field: ComplexMatrix,
  from: Float64Array,
  to: Float64Array,
  sign: 1 | -1,
): ComplexMatrix {
  const axis = fourierMatrix(to, from, sign);
  const transposed = { re: transpose(axis.re), im: transpose(axis.im) };
  return complexProduct(complexProduct(axis, field), transposed);
}

function times(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return screen(a).forward(b);
}

function scaled(field: ComplexMatrix, factor: number): ComplexMatrix {
  return times(field, asComplex(tabulate(field.re.rows, field.re.cols, () => factor)));
}

/** An aligned design's field, with no windows, no split of the light and no interpolation. */
export function plainField(design: Design, commands: MirrorCommands): ComplexArray {
  const { beam, focalMask, detector } = design;
  const { grid } = beam;
  const [mm, perMm] = [beam.pixelMm, 1 / grid.size / beam.pixelMm].map((step) =>
    coordinates(grid, step),
  );
  const travel = (field: ComplexMatrix, distanceMm: number): ComplexMatrix => {
    const chirp = -Math.PI * beam.wavelengthNm * 1e-6 * distanceMm;
    const delay = tabulate(grid.size, grid.size, (i, j) => chirp * (perMm[i] ** 2 + perMm[j] ** 2));
    const spectrum = times(transform(field, mm, perMm, -1), phasors(delay));
    return scaled(transform(spectrum, perMm, mm, 1), 1 / grid.size ** 2);
  };
  const padded = ({ window, transmission }: Aperture): ComplexMatrix =>
    reframe(window, grid).forward(asComplex(transmission));
  const [first, second] = design.mirrors.map((mirror, k) =>
    phasors(mirrorPhase(beam, mirror, grid).phaseRad(commands[k])),
  );
  const atSecond = travel(times(padded(design.pupil), first), design.mirrorGapMm);
  const open = travel(times(atSecond, second), -design.mirrorGapMm);

  const x = coordinates(grid, 1 / beam.diameterPixels);
  const step = focalMask.stepLambdaD * beam.cyclesPerLambdaD;
  const onMask = coordinates(focalMask.window, step);
  const atMask = times(transform(open, x, onMask, 1), focalMask.departure);
  const change = scaled(transform(atMask, onMask, x, -1), (step / beam.diameterPixels) ** 2);

  const pixel = beam.cyclesPerLambdaD / detector.pixelsPerLambdaD;
  const onDetector = coordinates(centredWindow(detector.pixels), pixel);
  const detect = (field: ComplexMatrix): ComplexMatrix =>
    transform(times(field, padded(design.lyotStop)), x, onDetector, -1);
  const peak = Math.sqrt(Math.max(...intensity(detect(open))));
  const { re, im } = scaled(detect(accumulate(change, open)), 1 / peak);
  return { re: re.data, im: im.data };
}
