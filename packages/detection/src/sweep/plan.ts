import {
  type FieldError,
  fieldErrors,
  type Plan,
  referencesOf,
  type Spec,
  type Sweep,
  type SweepLimits,
} from "@fluxfloor/contracts";
import { type Catalogue, type Report, unknownInstrument, within } from "../instrument/catalogue.ts";
import { resolveCompanions } from "../instrument/positions.ts";
import { checkNoise } from "../sources/noise.ts";
import { sourceOf } from "../sources/registry.ts";
import { FEWEST_FALSE_ALARMS, fewestDatasets } from "../statistics/counts.ts";
import { checkFluxRatios } from "../statistics/flux-ratios.ts";
import { checkSize, defaultBatchSize } from "./check-size.ts";
import { resolveDetectors } from "./resolve-detectors.ts";

const MOST_ERRORS = 100;

function checkSampling({ sampling, photons, noise }: Sweep, report: Report): void {
  if (sampling !== "direct") return;
  const needs = "direct sampling needs independent Gaussian wavefront error alone";
  if (photons) report("sampling", `${needs}, so it cannot go with photons.`);
  const dependence = sourceOf(noise).dependence(noise);
  if (dependence) report("sampling", `${needs}, so it cannot go with ${dependence}.`);
}

function checkDatasets({ datasets, target }: Sweep, report: Report): void {
  const needed = fewestDatasets(target.fpr);
  if (datasets >= needed) return;
  report(
    "datasets",
    `${datasets} give fewer than ${FEWEST_FALSE_ALARMS} false alarms at an FPR of ${target.fpr}. Use at least ${needed}.`,
  );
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
  sweep: Sweep,
  catalogue: Catalogue,
  limits: SweepLimits,
  drawnSeed: number,
): Plan {
  const errors: FieldError[] = [];
  const report: Report = (path, message) => {
    if (errors.push({ path, message }) >= MOST_ERRORS) throw fieldErrors("invalid-sweep", errors);
  };
  checkDatasets(sweep, report);
  checkSampling(sweep, report);
  checkFluxRatios(sweep, report);
  const { instrument, noise } = sweep;
  const summary = catalogue.instruments.get(instrument)?.summary;
  if (!summary) {
    report("instrument", unknownInstrument(instrument));
    throw fieldErrors("invalid-sweep", errors);
  }
  const hasPhotons = sweep.photons !== undefined;
  const context = { catalogue, instrument, modes: summary.modes, hasPhotons };
  checkNoise(noise, context, within("noise", report));
  const { distinctRuns, warnings } = sourceOf(noise).supply(noise, sweep, catalogue, report);
  const companions = resolveCompanions(sweep, summary.positions, report);
  const resolved = resolveDetectors({ sweep, summary, companions, catalogue }, report);
  const sized = { ...sweep, companions, detectors: resolved.map(({ detector }) => detector) };
  const spec: Spec = {
    ...sized,
    batchSize: sweep.batchSize ?? defaultBatchSize(sized, limits),
    seed: sweep.seed ?? drawnSeed,
  };
  const observables = resolved.map((detector) => detector.observables);
  const matrixPixels = resolved.map((detector) => detector.matrixPixels);
  checkSize(spec, matrixPixels, limits, report);
  if (errors.length > 0) throw fieldErrors("invalid-sweep", errors);

  const references = referencesOf(sweep);
  const pins = {
    instruments: digestsOf(references.instruments, catalogue.instruments),
    series: digestsOf(references.series, catalogue.series),
  };
  return { spec, pins, observables, distinctRuns, warnings };
}
