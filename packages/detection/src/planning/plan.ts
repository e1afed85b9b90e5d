import {
  type FieldError,
  fieldErrors,
  type Plan,
  type Spec,
  type Sweep,
  type SweepLimits,
} from "@fluxfloor/contracts";
import { FEWEST_FALSE_ALARMS, fewestDatasets } from "../statistics/counts.ts";
import { type Catalogue, type Report, referencesOf, unknownInstrument } from "./catalogue.ts";
import { checkNoise, checkRuns, countRuns } from "./check-noise.ts";
import { checkSize, defaultBatchSize } from "./check-size.ts";
import { resolveCompanions } from "./companions.ts";
import { resolveDetectors } from "./detectors.ts";
import { checkFluxRatios } from "./flux-ratios.ts";

const MOST_ERRORS = 100;

function checkSampling({ sampling, photons, noise }: Sweep, report: Report): void {
  if (sampling !== "direct") return;
  const needs = "direct sampling needs independent Gaussian wavefront error alone";
  if (photons) report("sampling", `${needs}, so it cannot go with photons.`);
  if (noise.kind === "series") report("sampling", `${needs}, so it cannot go with a series.`);
  else if (noise.correlation) report("sampling", `${needs}, so it cannot go with a correlation.`);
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
  checkNoise(noise, "noise", { catalogue, instrument, modes: summary.modes, hasPhotons }, report);
  const series = noise.kind === "series" ? catalogue.series.get(noise.series)?.summary : undefined;
  const warnings = series ? checkRuns(sweep, series, report) : [];
  const companions = resolveCompanions(sweep, summary.positions, report);
  const resolved = resolveDetectors({ sweep, summary, companions, catalogue }, report);
  const sized = { ...sweep, companions, detectors: resolved.map(({ detector }) => detector) };
  const spec: Spec = {
    ...sized,
    batchSize: sweep.batchSize ?? defaultBatchSize(sized, limits),
    seed: sweep.seed ?? drawnSeed,
  };
  const observables = resolved.map((detector) => detector.observables);
  checkSize(spec, observables, limits, report);
  if (errors.length > 0) throw fieldErrors("invalid-sweep", errors);

  const references = referencesOf(sweep);
  const pins = {
    instruments: digestsOf(references.instruments, catalogue.instruments),
    series: digestsOf(references.series, catalogue.series),
  };
  const distinctRuns = series ? countRuns(series, spec.framesPerDataset) : null;
  return { spec, pins, observables, distinctRuns, warnings };
}
