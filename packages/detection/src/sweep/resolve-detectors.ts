import type { DetectorInput, InstrumentSummary, Position, Sweep } from "@fluxfloor/contracts";
import { defaultDetectors } from "../detectors/defaults.ts";
import type { Resolved } from "../detectors/kind.ts";
import { kindOf } from "../detectors/registry.ts";
import { type Catalogue, type Report, unknownInstrument, within } from "../instrument/catalogue.ts";
import { psfFault, rolledBy } from "../instrument/positions.ts";

export interface DetectorContext {
  sweep: Sweep;
  summary: InstrumentSummary;
  companions: Position[];
  catalogue: Catalogue;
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
    const rolled = companions.map((position) => rolledBy(position, sweep.rollDeg ?? 0));
    const fault = [...companions, ...rolled].map((each) => psfFault(found, each)).find(Boolean);
    if (fault) report("model", `${model} ${fault}`);
    return found;
  }
  return summary;
}

function resolveDetector(input: DetectorInput, context: DetectorContext, report: Report): Resolved {
  const { sweep, catalogue, summary: truth } = context;
  const kind = kindOf(input);
  const model = resolveModel(input.model, context, report);
  if (sweep.sampling === "direct" && !kind.drawTerms) {
    report(
      "kind",
      `direct sampling makes no frames, which a ${input.kind} detector needs. Use covariance detectors alone.`,
    );
  }
  const named = { ...input, name: input.name ?? kind.defaultName(input) };
  const instrument = input.model ?? sweep.instrument;
  return kind.resolve(named, { sweep, catalogue, instrument, model, truth }, report);
}

export function resolveDetectors(context: DetectorContext, report: Report): Resolved[] {
  const names: string[] = [];
  const { sweep, summary, catalogue } = context;
  return (sweep.detectors ?? defaultDetectors(sweep, summary, catalogue)).map((input, i) => {
    const reportHere = within(`detectors[${i}]`, report);
    const resolved = resolveDetector(input, context, reportHere);
    const { name } = resolved.detector;
    if (names.includes(name)) {
      reportHere(
        "name",
        `detectors[${names.indexOf(name)}] is named "${name}" too. Give each its own name.`,
      );
    }
    names.push(name);
    return resolved;
  });
}
