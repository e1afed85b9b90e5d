import {
  type FieldError,
  type FramesSummary,
  fieldErrors,
  hasClock,
  type ObservationLimits,
  type ObservationPlan,
  type ObservationRequest,
  referencesOf,
  uploadsIn,
  type Warning,
} from "@fluxfloor/contracts";
import { type Catalogue, pinsOf, unknownInstrument } from "../instrument/catalogue.ts";
import { checkUnits } from "./check-units.ts";
import { searchSeconds } from "./estimate.ts";
import { chooseFiles, type Part } from "./files/choose-files.ts";
import { checkImages, frameCenters, headerMasPerPixel, starOnSky } from "./files/frame-geometry.ts";
import { frameRolls } from "./files/frame-rolls.ts";
import { frameRuns, sensedModes } from "./files/frame-runs.ts";
import type { Notes } from "./files/notes.ts";
import { psfCamera, storedCamera } from "./plan-camera.ts";
import { planDetectors } from "./plan-detectors.ts";
import { groupRolls } from "./rolls.ts";
import { expandRuns } from "./table.ts";

/** Also the summary of each upload, by its digest. Unknown ones are left out. */
export interface ObservationCatalogue extends Catalogue {
  uploads: Map<string, FramesSummary>;
}

/** What can be told before any file is looked at. */
function checkNames(
  request: ObservationRequest,
  catalogue: ObservationCatalogue,
  { report }: Notes,
): void {
  const { frames, science, reference, instrument, derotateDeg } = request;
  const missing = uploadsIn(request).find((digest) => !catalogue.uploads.has(digest));
  if (missing !== undefined) {
    report(
      "",
      `The store holds no frames "${missing}". Send each file to POST /v1/frames, and name it by the digest in the answer.`,
    );
  } else if (typeof derotateDeg === "string" && !catalogue.uploads.get(derotateDeg)?.angles) {
    report("derotateDeg", "was not sent as angles. Send it with as=angles.");
  }
  if (frames && (science || reference)) {
    report("frames", "holds the files of both stars. Keep it, or science and reference.");
  } else if (!frames && !science) {
    report(
      "science",
      "is required: a file of frames, or a list of them. Or give frames, for headers to sort.",
    );
  }
  if (typeof instrument === "string" && !catalogue.instruments.has(instrument)) {
    report("instrument", unknownInstrument(instrument));
  }
}

/** Checks an observation against its files, its instrument and the limits, and fills in defaults. */
export function planObservation(
  request: ObservationRequest,
  catalogue: ObservationCatalogue,
  limits: ObservationLimits,
): ObservationPlan {
  const [errors, warnings]: [FieldError[], Warning[]] = [[], []];
  const notes: Notes = {
    report: (path, message) => void errors.push({ path, message }),
    warn: (code, message) => void warnings.push({ code, message }),
  };
  const refuseIfWrong = (): void => {
    if (errors.length > 0) throw fieldErrors("invalid-observation", errors.slice(0, 100));
  };
  const { instrument, derotateDeg, rollDeg } = request;
  const { uploads } = catalogue;
  checkNames(request, catalogue, notes);
  refuseIfWrong();
  const parts = chooseFiles(request, uploads, notes);
  refuseIfWrong();

  const [science, references] = ["target", "reference"].map((star) =>
    parts.filter((part) => part.star === star),
  );
  const [first] = science;
  const summary =
    typeof instrument === "string" ? catalogue.instruments.get(instrument)?.summary : undefined;
  const angles = typeof derotateDeg === "string" ? uploads.get(derotateDeg)?.angles : derotateDeg;
  checkImages(parts, first, notes);
  const centers = frameCenters(parts, first, request, summary, notes);
  if (centers.length === 0) refuseIfWrong();

  const framed = { parts, first, centers, masPerPixel: headerMasPerPixel(parts, first, notes) };
  const { pixels, extent, scaleMas, ...resolved } =
    typeof instrument === "string"
      ? storedCamera(request, instrument, summary as NonNullable<typeof summary>, framed, notes)
      : psfCamera(request, instrument, uploads.get(instrument.psf) as FramesSummary, framed, notes);
  checkUnits(request, { angles, extent, masPerLambdaD: scaleMas }, notes);
  // This comes before anything that is done for each frame.
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  if (count * pixels > limits.maxObservedValues) {
    const message = `${count} frames × ${pixels} dark-hole pixels are past the limit of ${limits.maxObservedValues} values (FLUXFLOOR_MAX_OBSERVED_VALUES). Add neighbouring frames together.`;
    throw fieldErrors("limit-exceeded", [{ path: first.path, message }]);
  }
  const { rollsDeg, sky } = frameRolls(science, request, angles, notes);
  const runs = frameRuns(parts, request, { rollsDeg, centers }, notes);
  const table = expandRuns(runs);
  const rolls = groupRolls(table, extent.outer, rollDeg !== undefined).map(
    ({ frames }) => frames.length,
  );
  const frames = { rolls, references: table.length - rollsDeg.length };
  if (!summary && references.length === 0 && rolls.length < 2 && errors.length === 0) {
    const cure = "Give reference frames, a second roll or a stored instrument.";
    const start = request.frames ? "holds no reference star" : "is required";
    notes.report(
      request.frames ? "frames" : "reference",
      `${start}: with one roll and only a PSF, nothing tells starlight from a companion. ${cure}`,
    );
  }
  const telemetry = sensedModes(request, uploads, table, notes);
  const detectors = planDetectors(
    { request, frames, pixels, hasClock: hasClock(table), catalogue, summary, limits },
    notes.report,
  );
  refuseIfWrong();

  const digestsOf = (own: Part[]): string[] =>
    own.filter(({ index }) => index === 0).map(({ upload }) => upload);
  const sorted = request.frames && {
    science: digestsOf(science),
    reference: references.length > 0 ? digestsOf(references) : undefined,
  };
  const center = centers[parts.indexOf(first)];
  return {
    spec: { ...request, science: request.science ?? [], ...sorted, ...resolved, detectors },
    pins: pinsOf(referencesOf(request), catalogue),
    frames,
    estimate: { coreSeconds: searchSeconds(pixels, frames, detectors, summary !== undefined) },
    runs,
    sky: sky && { ...sky, ...starOnSky(first, center) },
    telemetry,
    warnings,
  };
}
