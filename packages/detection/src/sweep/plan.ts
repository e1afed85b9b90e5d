import {
  type FieldError,
  fieldErrors,
  hasCode,
  type Plan,
  partsIn,
  referencesOf,
  type Spec,
  type Sweep,
  type SweepLimits,
} from "@fluxfloor/contracts";
import {
  type Catalogue,
  inputWarnings,
  pinsOf,
  type Report,
  unknownInstrument,
  within,
} from "../instrument/catalogue.ts";
import { masPerLambdaD as scaleOf } from "../instrument/telescope.ts";
import { modeListOf, totalRms } from "../sources/modes.ts";
import {
  aberrationsIn,
  checkNoise,
  deviationsOf,
  noiseAfter,
  noiseWarnings,
  plannedModes,
} from "../sources/noise.ts";
import { countRuns } from "../sources/registry.ts";
import { checkHalves } from "../sources/rolls.ts";
import { checkFluxRatios } from "../statistics/flux-ratios.ts";
import { targetWarnings } from "../statistics/warnings.ts";
import { catalogueWithout } from "./bad-pixels.ts";
import { checkBands } from "./check-band.ts";
import { checkSize, mostInjections } from "./check-size.ts";
import { resolveCompanions } from "./resolve-companions.ts";
import { resolveDetectors } from "./resolve-detectors.ts";
import { resolveObserving } from "./resolve-observing.ts";
import { estimateSweep, type SlowPath, sizeSweep } from "./size-sweep.ts";

const MOST_ERRORS = 100;

interface Setting {
  catalogue: Catalogue;
  limits: SweepLimits;
  drawnSeed: number;
  slowPath?: SlowPath;
}

function planSampled(
  request: Sweep & Pick<Spec, "sampling">,
  { catalogue: stored, limits, drawnSeed, slowPath }: Setting,
): Plan & Required<Pick<Plan, "estimate">> {
  const errors: FieldError[] = [];
  const report: Report = (path, message) => {
    if (errors.push({ path, message }) >= MOST_ERRORS) throw fieldErrors("invalid-sweep", errors);
  };
  const { instrument } = request;
  const catalogue = catalogueWithout(request, stored, report);
  const summary = catalogue.instruments.get(instrument)?.summary;
  if (!summary || summary.fromBench) {
    const bench = `${instrument} was measured on a bench, and has no field from which to simulate frames. Search real frames with it, or name it as a detector's model.`;
    report("instrument", summary ? bench : unknownInstrument(instrument));
    throw fieldErrors("invalid-sweep", errors);
  }
  const observing = resolveObserving(
    request,
    { summary, catalogue, maxFrames: limits.maxFrames },
    report,
  );
  const [hasPhotons, inVisit] = [
    (request.photons ?? request.exposure) !== undefined,
    !!request.visit,
  ];
  const context = { catalogue, instrument, ...modeListOf(summary), hasPhotons, inVisit };
  const modes = plannedModes(summary, catalogue);
  if (observing || partsIn(request.noise).some((part) => "series" in part)) {
    checkNoise((observing?.sweep ?? request).noise, context, within("noise", report));
  }
  if (!observing) throw fieldErrors("invalid-sweep", errors);
  const sweep = { ...observing.sweep, sampling: request.sampling };
  const { timeline, ...fields } = sweep;
  const { noise, telescope, photons } = sweep;
  checkFluxRatios(sweep, report);
  const runs = countRuns(sweep, catalogue, report);
  const masPerLambdaD = telescope ? scaleOf(telescope) : null;
  const placed = resolveCompanions({ sweep, summary, masPerLambdaD }, report);
  const { companions, shifted } = placed;
  const resolved = resolveDetectors({ sweep, summary, companions, catalogue, limits }, report);
  const sized = { ...fields, companions, detectors: resolved.map(({ detector }) => detector) };
  const observables = resolved.map((detector) => detector.observables);
  const aberrations = aberrationsIn(noise, modes).length;
  const problem = { spec: sized, instrument: summary, aberrations, observables, timeline };
  const seed = sweep.seed ?? drawnSeed;
  const sizing = sizeSweep({ ...problem, ...runs, seed }, sweep, limits, (path, message) =>
    errors.unshift({ path, message }),
  );
  const { spec } = sizing;
  const matrixPixels = resolved.map((detector) => detector.matrixPixels);
  checkHalves(spec, report);
  checkSize(spec, limits, report);
  checkBands(spec, { catalogue, matrixPixels }, limits, report);
  if (errors.length > 0) throw fieldErrors("invalid-sweep", errors);

  const references = referencesOf(sweep);
  const { warnings, ...estimates } = estimateSweep(problem, sizing, slowPath);
  const totalRmsNm = totalRms(deviationsOf(noise, modes), modes);
  const largestNm = deviationsOf(noiseAfter(noise, timeline?.elapsedHours ?? 0), modes);
  return {
    ...sizing,
    ...estimates,
    pins: pinsOf(references, catalogue),
    observables,
    ...runs,
    warnings: [
      ...inputWarnings(references, catalogue),
      ...warnings,
      ...runs.warnings,
      ...observing.warnings,
      ...placed.warnings,
      ...targetWarnings(spec),
      ...noiseWarnings(largestNm, summary),
    ],
    derived: { photons: photons ?? null, masPerLambdaD, totalRmsNm, visit: timeline },
    pixelsPerLambdaD: timeline && summary.pixelsPerLambdaD,
    shifted,
    mostInjections: mostInjections(spec, limits),
  };
}

/**
 * Checks a sweep against its instruments and the limits, and fills in every default. Throws
 * `invalid-sweep` with each wrong field. `drawnSeed` is used where the sweep has no seed.
 */
export function planSweep(
  request: Sweep,
  catalogue: Catalogue,
  limits: SweepLimits,
  drawnSeed: number,
  slowPath?: SlowPath,
): Plan {
  const setting = { catalogue, limits, drawnSeed, slowPath };
  const { sampling = "frames", precision, detectors } = request;
  const usual = planSampled({ ...request, sampling }, setting);
  if (request.sampling || precision === undefined) return usual;
  // Direct sampling would change the default detectors.
  const others: Spec["sampling"][] = detectors ? ["recombined", "direct"] : ["recombined"];
  const valid = others.flatMap((other) => {
    try {
      return planSampled({ ...request, sampling: other }, { ...setting, slowPath: undefined });
    } catch (error) {
      if (hasCode(error, "invalid-sweep")) return [];
      throw error;
    }
  });
  // Frames come last: even a loose precision takes less of them recombined.
  const [fastest] = valid.sort((a, b) => a.estimate.coreSeconds - b.estimate.coreSeconds);
  return fastest ? planSampled({ ...request, sampling: fastest.spec.sampling }, setting) : usual;
}
