import {
  type FieldError,
  fieldErrors,
  type Plan,
  referencesOf,
  type Spec,
  type Sweep,
  type SweepLimits,
} from "@fluxfloor/contracts";
import {
  type Catalogue,
  instrumentWarnings,
  type Report,
  unknownInstrument,
  within,
} from "../instrument/catalogue.ts";
import { resolveObserving, masPerLambdaD as scaleOf } from "../instrument/telescope.ts";
import { checkNoise, noiseWarnings, plannedModes, rmsWithoutPiston } from "../sources/noise.ts";
import { sourceOf } from "../sources/registry.ts";
import { FEWEST_FALSE_ALARMS, fewestDatasets } from "../statistics/counts.ts";
import { checkFluxRatios } from "../statistics/flux-ratios.ts";
import { targetWarnings } from "../statistics/warnings.ts";
import { checkSize, defaultBatchSize, mostInjections } from "./check-size.ts";
import { resolveCompanions } from "./resolve-companions.ts";
import { resolveDetectors } from "./resolve-detectors.ts";

const MOST_ERRORS = 100;

function checkSampling({ sampling, photons, exposure, noise }: Sweep, report: Report): void {
  if (sampling !== "direct") return;
  const needs = "direct sampling needs independent Gaussian wavefront error alone";
  if (photons || exposure) report("sampling", `${needs}, so it cannot go with photons.`);
  const dependence = sourceOf(noise).dependence(noise);
  if (dependence) report("sampling", `${needs}, so it cannot go with ${dependence}.`);
}

/** Frames for more datasets than this take tens of minutes. */
const MANY_DATASETS = 500_000;

function checkDatasets({ datasets, target, sampling }: Sweep, report: Report): void {
  const needed = fewestDatasets(target.fpr);
  if (datasets >= needed) return;
  const cure =
    needed > MANY_DATASETS && sampling !== "direct"
      ? " For so many, `sampling: direct` is hundreds of times faster, with covariance detectors and no photons."
      : "";
  report(
    "datasets",
    `${datasets} give fewer than ${FEWEST_FALSE_ALARMS} false alarms at an FPR of ${target.fpr}. Use at least ${needed}.${cure}`,
  );
}

function checkHalves({ rollDeg, framesPerDataset: frames, detectors }: Spec, report: Report): void {
  if (rollDeg === undefined) return;
  if (frames % 2 === 1) {
    report("framesPerDataset", `is ${frames}, but two rolls take half each. Use ${frames + 1}.`);
  } else if (frames < 4 && detectors.some((detector) => "uncertainty" in detector)) {
    report("framesPerDataset", "gives two rolls one difference, which has no scatter. Use 4.");
  }
}

function digestsOf(
  references: string[],
  entries: Map<string, { digest: string }>,
): Record<string, string> {
  return Object.fromEntries(references.map((text) => [text, entries.get(text)?.digest ?? ""]));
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
): Plan {
  const errors: FieldError[] = [];
  const report: Report = (path, message) => {
    if (errors.push({ path, message }) >= MOST_ERRORS) throw fieldErrors("invalid-sweep", errors);
  };
  checkDatasets(request, report);
  checkSampling(request, report);
  const { instrument, noise } = request;
  const summary = catalogue.instruments.get(instrument)?.summary;
  if (!summary) {
    report("instrument", unknownInstrument(instrument));
    throw fieldErrors("invalid-sweep", errors);
  }
  const { telescope, photons, ...observing } = resolveObserving(request, summary, report);
  const sweep = { ...request, telescope, photons };
  checkFluxRatios(sweep, report);
  const hasPhotons = (photons ?? sweep.exposure) !== undefined;
  const context = { catalogue, instrument, modes: summary.modes, hasPhotons };
  checkNoise(noise, context, within("noise", report));
  const supply = sourceOf(noise).supply(noise, sweep, catalogue, report);
  const masPerLambdaD = telescope ? scaleOf(telescope) : null;
  const placed = resolveCompanions({ sweep: request, summary, masPerLambdaD }, report);
  const { companions, shifted } = placed;
  const resolved = resolveDetectors({ sweep, summary, companions, catalogue }, report);
  const sized = { ...sweep, companions, detectors: resolved.map(({ detector }) => detector) };
  const spec: Spec = {
    ...sized,
    batchSize: sweep.batchSize ?? defaultBatchSize(sized, limits),
    seed: sweep.seed ?? drawnSeed,
  };
  const observables = resolved.map((detector) => detector.observables);
  const matrixPixels = resolved.map((detector) => detector.matrixPixels);
  checkHalves(spec, report);
  checkSize(spec, matrixPixels, limits, report);
  if (errors.length > 0) throw fieldErrors("invalid-sweep", errors);

  const references = referencesOf(sweep);
  const pins = {
    instruments: digestsOf(references.instruments, catalogue.instruments),
    series: digestsOf(references.series, catalogue.series),
  };
  const deviationsNm = sourceOf(noise).deviationsNm(noise, plannedModes(context));
  const totalRmsNm = rmsWithoutPiston(deviationsNm);
  return {
    spec,
    pins,
    observables,
    ...supply,
    warnings: [
      ...instrumentWarnings(references.instruments, catalogue),
      ...supply.warnings,
      ...observing.warnings,
      ...placed.warnings,
      ...targetWarnings(sweep),
      ...noiseWarnings(deviationsNm, summary),
    ],
    derived: { photons: photons ?? null, masPerLambdaD, totalRmsNm },
    shifted,
    mostInjections: mostInjections(spec, limits),
  };
}
