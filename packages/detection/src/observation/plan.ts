import {
  type FieldError,
  fieldErrors,
  type InstrumentSummary,
  type ObservationLimits,
  type ObservationPlan,
  type ObservationRequest,
  type PsfInstrument,
  referencesOf,
  uploadsIn,
} from "@fluxfloor/contracts";
import { type Catalogue, pinsOf, type Report, unknownInstrument } from "../instrument/catalogue.ts";
import { searchSeconds } from "./estimate.ts";
import { FEWEST_PIXELS } from "./frames.ts";
import { annulusPoints, annulusReach } from "./geometry.ts";
import { planDetectors } from "./plan-detectors.ts";
import { describeImage, planFrames } from "./plan-frames.ts";

/** Also the shape of each upload, by its digest. Unknown ones are left out. */
export interface ObservationCatalogue extends Catalogue {
  shapes: Map<string, number[]>;
}

/** A thin annulus costs as much as its bounding box, which may hold this many times the limit. */
const BOX_ALLOWANCE = 4;

function pastLimit(path: string, message: string): Error {
  return fieldErrors("limit-exceeded", [{ path, message }]);
}

function tooManyPixels(count: string, limit: number): Error {
  const message = `its dark hole ${count} pixels, past the limit of ${limit} (FLUXFLOOR_MAX_BASIS_PIXELS). Search a smaller one, or bin the frames.`;
  return pastLimit("instrument", message);
}

/** Gives the number of pixels in the dark hole. */
function checkPsfInstrument(
  optics: PsfInstrument,
  [image, psf]: number[][],
  maxPixels: number,
  report: Report,
): number {
  if (psf.length > 3 || psf[0] > 1) {
    report("instrument.psf", `is ${psf.join(" × ")}, but must be one image.`);
  }
  const inside = (point: number[], shape: number[]): boolean =>
    point.every((at, axis) => at >= 0 && at <= shape.slice(-2)[axis] - 1);
  if (optics.psfCenter && !inside(optics.psfCenter, psf)) {
    report("instrument.psfCenter", `lies outside the PSF's ${describeImage(psf)} pixels.`);
  }
  const [rows, columns] = annulusReach(optics, image).map(([from, to]) =>
    Math.max(0, to - from + 1),
  );
  if (rows * columns > BOX_ALLOWANCE * maxPixels) {
    throw tooManyPixels(`spans ${rows} × ${columns}`, maxPixels);
  }
  const pixels = annulusPoints(optics, image).length;
  if (!inside(optics.center, image)) {
    report("instrument.center", `lies outside the frames' ${describeImage(image)} pixels.`);
  } else if (pixels < FEWEST_PIXELS) {
    report("instrument.darkHole", `holds ${pixels} of the frames' pixels, too few to search.`);
  }
  return pixels;
}

function checkStarlightModel(
  { instrument, reference, rollDeg }: ObservationRequest,
  summary: InstrumentSummary | undefined,
  image: number[],
  report: Report,
): void {
  if (typeof instrument !== "string") {
    if (reference !== undefined || rollDeg !== undefined) return;
    const message =
      "is required: with one roll and only a PSF, nothing tells starlight from a companion. Give reference frames, a second roll or a stored instrument.";
    report("reference", message);
  } else if (!summary) report("instrument", unknownInstrument(instrument));
  else if (describeImage(image) !== describeImage([summary.height, summary.width])) {
    const own = `${instrument} has ${summary.height} × ${summary.width}`;
    report("science", `has frames of ${describeImage(image)}, but ${own}. Crop them to match.`);
  }
}

/** Checks an observation against its files, its instrument and the limits, and fills in defaults. */
export function planObservation(
  request: ObservationRequest,
  catalogue: ObservationCatalogue,
  limits: ObservationLimits,
): ObservationPlan {
  const missing = uploadsIn(request).find((digest) => !catalogue.shapes.has(digest));
  if (missing !== undefined) {
    const message = `The store holds no frames "${missing}". Send each file to POST /v1/frames, and name it by the digest in the answer.`;
    throw fieldErrors("invalid-observation", [{ path: "", message }]);
  }
  const errors: FieldError[] = [];
  const report: Report = (path, message) => void errors.push({ path, message });
  const shapeOf = (digest: string): number[] => catalogue.shapes.get(digest) ?? [];
  const { instrument, science, masPerLambdaD } = request;
  const frames = planFrames(request, shapeOf, report);
  const image = shapeOf([science].flat()[0]).slice(-2);
  const isStored = typeof instrument === "string";
  const summary = isStored ? catalogue.instruments.get(instrument)?.summary : undefined;
  checkStarlightModel(request, summary, image, report);
  if (isStored && !summary) throw fieldErrors("invalid-observation", errors);
  if (!isStored && instrument.masPerPixel && masPerLambdaD) {
    report("masPerLambdaD", "gives the scale a second time. Keep it or instrument.masPerPixel.");
  }
  const pixels = isStored
    ? (summary?.darkHolePixels ?? 0)
    : checkPsfInstrument(
        instrument,
        [image, shapeOf(instrument.psf)],
        limits.maxBasisPixels,
        report,
      );
  if (pixels > limits.maxBasisPixels) throw tooManyPixels(`has ${pixels}`, limits.maxBasisPixels);
  const count = frames.rolls.reduce((a, b) => a + b, frames.references);
  if (count * pixels > limits.maxObservedValues) {
    const message = `${count} frames × ${pixels} dark-hole pixels are past the limit of ${limits.maxObservedValues} values (FLUXFLOOR_MAX_OBSERVED_VALUES). Add neighbouring frames together.`;
    throw pastLimit("science", message);
  }
  const detectors = planDetectors({ request, frames, pixels, catalogue, summary, limits }, report);
  if (errors.length > 0) throw fieldErrors("invalid-observation", errors.slice(0, 100));

  return {
    spec: { ...request, detectors },
    pins: pinsOf(referencesOf(request), catalogue),
    frames,
    estimate: { coreSeconds: searchSeconds(pixels, frames.references, detectors) },
  };
}
