import {
  type DetectorInput,
  framesOf,
  type InstrumentSummary,
  type Position,
  type SweepLimits,
} from "@fluxfloor/contracts";
import { defaultDetectors } from "../detectors/defaults.ts";
import type { ResolveContext, Resolved } from "../detectors/kind.ts";
import { kindOf } from "../detectors/registry.ts";
import { resolveEach } from "../detectors/resolve.ts";
import { MOST_ADDED_SUMS } from "../detectors/visit/frame-weights.ts";
import { type Catalogue, type Report, unknownInstrument } from "../instrument/catalogue.ts";
import { atRolls, psfFault } from "../instrument/positions.ts";
import { haveSameModes, labelOf, modeListOf } from "../sources/modes.ts";
import { type PlannedSweep, rollAngles } from "../sources/visit.ts";
import { cutoffsOf } from "../statistics/cells.ts";

const MOST_WEIGHTS = 5e7;

export interface DetectorContext {
  sweep: PlannedSweep;
  summary: InstrumentSummary;
  companions: Position[];
  catalogue: Catalogue;
  limits: SweepLimits;
}

/** The instrument that a detector believes in; the sweep's own where its model is refused. */
function resolveModel(
  model: string | undefined,
  { sweep, summary, companions, catalogue }: DetectorContext,
  report: Report,
): InstrumentSummary {
  if (model === undefined) return summary;
  const found = catalogue.instruments.get(model)?.summary;
  if (!found) report("model", unknownInstrument(model));
  else if (found.darkHoleDigest !== summary.darkHoleDigest) {
    report(
      "model",
      `${model} has another dark hole than ${sweep.instrument}. A model needs the same frame and mask.`,
    );
  } else {
    const shown = atRolls(companions, rollAngles(sweep));
    const fault = shown.map((each) => psfFault(found, each)).find(Boolean);
    if (fault) report("model", `${model} ${fault}`);
    return found;
  }
  return summary;
}

function contextOf(input: DetectorInput, context: DetectorContext, report: Report): ResolveContext {
  const { sweep, catalogue, summary, limits } = context;
  const model = resolveModel(input.model, context, report);
  if (sweep.sampling === "direct" && !kindOf(input).drawTerms) {
    report(
      "kind",
      `direct sampling makes no frames, which a ${input.kind} detector needs. Use covariance detectors alone.`,
    );
  }
  const { timeline, visit } = sweep;
  const sensed = visit?.telemetry?.modes.find((j) => j > model.modes);
  if (input.telemetry && !haveSameModes(model, summary)) {
    report("model", `has other modes than ${sweep.instrument}, whose modes the sensor reads.`);
  } else if (input.telemetry && input.model && sensed) {
    report(
      "model",
      `has only ${model.modes} modes, but the sensor reads ${labelOf(sensed, summary)}.`,
    );
  }
  const perStep = timeline ? timeline.frames / timeline.steps.length : 0;
  return {
    catalogue,
    model: { ...model, name: input.model ?? sweep.instrument },
    pixels: model.darkHolePixels,
    references: timeline
      ? perStep * framesOf(timeline.steps, "reference").length
      : (sweep.referenceFrames ?? 0),
    hasScatter: !timeline || sweep.framesPerDataset > rollAngles(sweep).length,
    hasClock: visit !== undefined,
    hasSensor: visit?.telemetry !== undefined,
    maxBasisPixels: limits.maxBasisPixels,
    truth: { sweep, ...modeListOf(summary) },
  };
}

/** A visit's fixed filters hold a few images for each cell. */
function checkWeights(
  { sweep, companions }: DetectorContext,
  resolved: Resolved[],
  report: Report,
): void {
  const rolls = rollAngles(sweep).length;
  const values = resolved.reduce((sum, { detector, observables }) => {
    const images = kindOf(detector).clocked
      ? rolls + MOST_ADDED_SUMS
      : rolls * cutoffsOf(detector).length;
    return sum + companions.length * images * observables;
  }, 0);
  if (!sweep.visit || values <= MOST_WEIGHTS) return;
  const message = `would weigh ${values} values at ${companions.length} positions and ${rolls} rolls, past the limit of ${MOST_WEIGHTS} in a visit. Ask for fewer cutoffs, positions or detectors.`;
  report("detectors", message);
}

export function resolveDetectors(context: DetectorContext, report: Report): Resolved[] {
  const { sweep, summary, catalogue } = context;
  const resolved = resolveEach(
    { listed: sweep.detectors, defaults: () => defaultDetectors(sweep, summary, catalogue) },
    (input, reportHere) => contextOf(input, context, reportHere),
    report,
  );
  checkWeights(context, resolved, report);
  return resolved;
}
