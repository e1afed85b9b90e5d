// Checks an observation's instrument against its frames.
import {
  type FramesSummary,
  fieldErrors,
  type InstrumentSummary,
  type ObservationRequest,
  type ObservationSpec,
  type PsfInstrument,
} from "@fluxfloor/contracts";
import { positionOfPixel } from "../instrument/positions.ts";
import type { Extent } from "./check-units.ts";
import { nameFiles, type Part } from "./files/choose-files.ts";
import { describeImage, imageOf, otherSampling, SAME_SCALE } from "./files/frame-geometry.ts";
import { type Notes, short } from "./files/notes.ts";
import { FEWEST_PIXELS } from "./frames.ts";
import { annulusReach, forEachInAnnulus, pointOf } from "./geometry.ts";

/** The frames as their headers and the request describe them. */
export interface Framed {
  parts: Part[];
  /** The first target frame's part, and the star's place in each part. */
  first: Part;
  centers: number[][];
  masPerPixel: number | undefined;
}

export interface Camera extends Pick<ObservationSpec, "instrument" | "masPerLambdaD"> {
  pixels: number;
  extent: Extent;
  /** Also where it follows from `masPerPixel`. */
  scaleMas: number | undefined;
}

/** The dark hole's bounding box is held as an image, several times over. */
const MOST_BOX_PIXELS = 2048 ** 2;
/** Circumscribed, in metres. Models differ in the diameter that they use by a few percent. */
const DIAMETERS_M = { jwst: 6.6, roman: 2.363 };
const SAME_SAMPLING = 0.04;

const isInside = (point: number[], shape: number[]): boolean =>
  point.every((at, axis) => at >= 0 && at <= shape.slice(-2)[axis] - 1);

/** `reach` is the first and last row, then column, that the search reads about the star. */
function checkCrops({ parts, centers }: Framed, reach: number[][], { report }: Notes): void {
  const cut = parts.filter((part, i) => {
    const { crop, shape } = part.summary;
    return crop?.origin.some((start, axis) => {
      const [low, high] = reach[axis].map((offset) => centers[i][axis] + offset);
      const [from, to] = [
        Math.max(0, Math.ceil(low)),
        Math.min(crop.image[axis] - 1, Math.floor(high)),
      ];
      return from < start || to >= start + shape.slice(-2)[axis];
    });
  });
  if (cut.length === 0) return;
  report(
    cut[0].path,
    `was cropped for another dark hole when it was sent: ${nameFiles(cut)}. Send the files again.`,
  );
}

function disagree(path: string, given: number, said: number | undefined, { warn }: Notes): void {
  if (!said || Math.abs(given / said - 1) <= SAME_SCALE) return;
  warn(
    "header-disagrees",
    `${path} is ${given}, but the WCS gives ${short(said)}. ${path} was used. Leave it out to follow the headers.`,
  );
}

function checkPsf(
  { psfCenter }: PsfInstrument,
  { shape, parts }: FramesSummary,
  first: Part,
  { report }: Notes,
): void {
  if (shape.length > 3 || shape[0] !== 1) {
    report("instrument.psf", `is ${shape.join(" × ")}, but must be one image.`);
  }
  if (psfCenter && !isInside(psfCenter, shape)) {
    report("instrument.psfCenter", `lies outside the PSF's ${describeImage(shape)} pixels.`);
  }
  const oversampling = (parts?.[0].header.oversampling ?? 1) / (first.header.oversampling ?? 1);
  if (oversampling > 1) {
    report(
      "instrument.psf",
      `is oversampled ${oversampling} times, by its header. Choose the extension at the detector's sampling with psfExtension, or bin the PSF to the frames' pixels.`,
    );
  }
}

/** Without listing them, which for a large dark hole would keep other requests waiting. */
function countPixels(optics: PsfInstrument, image: number[]): number {
  let count = 0;
  forEachInAnnulus(optics, image, () => count++);
  return count;
}

export function psfCamera(
  { masPerLambdaD }: ObservationRequest,
  given: Exclude<ObservationRequest["instrument"], string>,
  psf: FramesSummary,
  framed: Framed,
  notes: Notes,
): Camera {
  const { first, parts, centers, masPerPixel: said } = framed;
  const { pixelsPerLambdaD, darkHole } = given;
  const image = imageOf(first);
  const masPerPixel = given.masPerPixel ?? (masPerLambdaD ? undefined : said);
  const instrument = { ...given, center: centers[parts.indexOf(first)], masPerPixel };
  if (given.masPerPixel && masPerLambdaD) {
    notes.report(
      "masPerLambdaD",
      "gives the scale a second time. Keep it or instrument.masPerPixel.",
    );
  }
  if (given.masPerPixel) disagree("instrument.masPerPixel", given.masPerPixel, said, notes);
  if (masPerLambdaD)
    disagree("masPerLambdaD", masPerLambdaD, said && said * pixelsPerLambdaD, notes);
  checkPsf(instrument, psf, first, notes);

  const [rows, columns] = annulusReach(instrument, image).map(([from, to]) =>
    Math.max(0, to - from + 1),
  );
  if (rows * columns > MOST_BOX_PIXELS) {
    const message = `its dark hole spans ${rows} × ${columns} pixels, past the limit of ${MOST_BOX_PIXELS}. Search a smaller one, or bin the frames.`;
    throw fieldErrors("limit-exceeded", [{ path: "instrument", message }]);
  }
  const pixels = countPixels(instrument, image);
  if (!centers.every((center) => isInside(center, image))) {
    const whose = given.center ? "" : "is given by the headers, and ";
    notes.report(
      "instrument.center",
      `${whose}lies outside the frames' ${describeImage(image)} pixels.`,
    );
  } else if (pixels < FEWEST_PIXELS) {
    notes.report(
      "instrument.darkHole",
      `holds ${pixels} of the frames' pixels, too few to search.`,
    );
  }
  const radius = darkHole.outerLambdaD * pixelsPerLambdaD;
  checkCrops(
    framed,
    image.map(() => [-radius, radius]),
    notes,
  );
  const extent = { inner: darkHole.innerLambdaD, outer: darkHole.outerLambdaD };
  const scaleMas = masPerLambdaD ?? (masPerPixel && masPerPixel * pixelsPerLambdaD);
  return { instrument, masPerLambdaD, pixels, extent, scaleMas };
}

function darkPixelsOf({ darkHoleRuns }: InstrumentSummary): number[] {
  let end = 0;
  return darkHoleRuns.flatMap((length, run) => {
    end += length;
    return run % 2 === 1 ? Array.from({ length }, (_, i) => end - length + i) : [];
  });
}

function spanOf(values: number[]): number[] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The frames are cropped to the instrument about the star, so they must have its sampling. */
export function storedCamera(
  request: ObservationRequest,
  name: string,
  stored: InstrumentSummary,
  framed: Framed,
  notes: Notes,
): Camera {
  const { first, centers, masPerPixel } = framed;
  const diameterM = first.header.observatory && DIAMETERS_M[first.header.observatory];
  const lambdaOverD =
    request.masPerLambdaD ??
    (diameterM && ((stored.wavelengthNm * 1e-9) / diameterM) * (180 / Math.PI) * 3.6e6);
  const sampling = Number(lambdaOverD) / Number(masPerPixel);
  if (Math.abs(sampling / stored.pixelsPerLambdaD - 1) > SAME_SAMPLING) {
    const whose = request.masPerLambdaD ? "" : ` at its ${short(stored.wavelengthNm)} nm`;
    notes.report(
      "instrument",
      `${name} has ${short(stored.pixelsPerLambdaD)} pixels to λ/D, but frames of ${short(Number(masPerPixel))} mas a pixel have ${short(sampling)}${whose}. ${otherSampling(stored, sampling)}`,
    );
  }
  const dark = darkPixelsOf(stored);
  const reach = [0, 1].map((axis) =>
    spanOf(dark.map((p) => pointOf(p, stored.width)[axis] - stored.center[axis])),
  );
  const image = imageOf(first);
  const fits = (center: number[]): boolean =>
    [0, 1].every((end) =>
      isInside(
        center.map((at, axis) => Math.round(at + reach[axis][end])),
        image,
      ),
    );
  if (!centers.every(fits)) {
    notes.report(
      first.path,
      `has frames of ${describeImage(image)}, which do not hold ${name}'s dark hole about the star. Check the star's place. ${otherSampling(stored)}`,
    );
  }
  checkCrops(framed, reach, notes);
  const [inner, outer] = spanOf(dark.map((p) => positionOfPixel(stored, p).separation));
  const masPerLambdaD =
    request.masPerLambdaD ?? (masPerPixel && masPerPixel * stored.pixelsPerLambdaD);
  return {
    instrument: name,
    masPerLambdaD,
    pixels: dark.length,
    extent: { inner, outer },
    scaleMas: masPerLambdaD,
  };
}
