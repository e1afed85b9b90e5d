import type { DetectorInput, InstrumentSummary, Position, SweepLimits } from "@fluxfloor/contracts";
import { defaultDetectors } from "../detectors/defaults.ts";
import type { ResolveContext, Resolved } from "../detectors/kind.ts";
import { kindOf } from "../detectors/registry.ts";
import { resolveEach } from "../detectors/resolve.ts";
import { type Catalogue, type Report, unknownInstrument } from "../instrument/catalogue.ts";
import { atRolls, psfFault } from "../instrument/positions.ts";
import { type PlannedSweep, rollAngles } from "../sources/visit.ts";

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
  return {
    catalogue,
    model: { ...model, name: input.model ?? sweep.instrument },
    pixels: model.darkHolePixels,
    references: sweep.referenceFrames ?? 0,
    hasScatter: true,
    maxBasisPixels: limits.maxBasisPixels,
    truth: { sweep, modes: summary.modes },
  };
}

export function resolveDetectors(context: DetectorContext, report: Report): Resolved[] {
  const { sweep, summary, catalogue } = context;
  return resolveEach(
    { listed: sweep.detectors, defaults: () => defaultDetectors(sweep, summary, catalogue) },
    (input, reportHere) => contextOf(input, context, reportHere),
    report,
  );
}
