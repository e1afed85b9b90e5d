import { FluxfloorError, type Photons, type Plan } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { INTENSITY_SCALE } from "../instrument/optics.ts";
import { describePosition } from "../instrument/positions.ts";
import { closedFormSample } from "../statistics/closed-form.ts";
import { countsFor } from "../statistics/counts.ts";
import { requestedFluxRatios, spanningFluxRatios } from "../statistics/flux-ratios.ts";
import { numberOrNull } from "../statistics/limits.ts";
import { blocksOf } from "./batches.ts";
import type { Program } from "./program.ts";
import { createSimulator } from "./simulate.ts";
import { emptyTerms, placeTerms, termColumn } from "./term-table.ts";

const PILOT_DATASETS = 100;

/** Each cell's limit in a small run that leaves out the companion's own photon noise. */
function pilotLimits({ spec }: Plan, program: Program): (number | null)[] {
  const simulate = createSimulator(program);
  const terms = emptyTerms(program, PILOT_DATASETS);
  for (const { first, datasets } of blocksOf(spec, 0, PILOT_DATASETS)) {
    placeTerms(terms, simulate(first, datasets), first);
  }
  return Array.from({ length: terms.cells }, (_, cell) => {
    const columns = Array.from({ length: terms.width }, (_, term) => termColumn(terms, cell, term));
    return numberOrNull(closedFormSample(columns).limit(countsFor(spec.target, PILOT_DATASETS)));
  });
}

/** The flux ratio at which the faintest PSF gives a dataset ten photons. Few limits lie far below. */
function tenPhotons({ psfs, framesPerDataset }: Program, { peakPerFrame }: Photons): number {
  const totals = Array.from({ length: psfs.rows }, (_, c) => row(psfs, c).reduce((a, b) => a + b));
  return (10 * INTENSITY_SCALE) / (peakPerFrame * framesPerDataset * Math.min(...totals));
}

/** Where the companion is injected: null without photons. `program` injects nothing yet. */
export function injectedFluxRatios(plan: Plan, program: Program): number[] | null {
  const { photons, companions, instrument } = plan.spec;
  if (!photons) return null;
  const negative = companions.find((_, c) => row(program.psfs, c).some((value) => value < 0));
  if (negative) {
    const message = `the PSF of ${instrument} at ${describePosition(negative)} is negative in the dark hole, so its photons cannot be counted. Upload PSFs without negative pixels.`;
    throw new FluxfloorError("invalid-instrument", message);
  }
  const requested = requestedFluxRatios(plan.spec);
  if (requested) return requested;
  const limits = pilotLimits(plan, program).filter((limit) => limit !== null);
  const floor = Math.min(1, tenPhotons(program, photons));
  return spanningFluxRatios(
    limits.some((limit) => limit > floor) ? limits : [...limits, floor],
    3,
    5,
  );
}
