import type {
  Detector,
  DetectorInput,
  InstrumentSummary,
  Position,
  Sweep,
} from "@fluxfloor/contracts";
import { type Catalogue, type Report, unknownInstrument } from "./catalogue.ts";
import { checkNoise } from "./check-noise.ts";
import { missingPsf, positionIndex } from "./companions.ts";
import { FEWEST_OBSERVABLES, resolveProjection } from "./projection.ts";

export interface DetectorContext {
  sweep: Sweep;
  summary: InstrumentSummary;
  companions: Position[];
  catalogue: Catalogue;
}

export interface ResolvedDetector {
  detector: Detector;
  /** How many a frame has at cutoff 0. */
  observables: number;
}

function defaultDetectors({ sampling }: Sweep): DetectorInput[] {
  const covariance = { kind: "covariance", floor: 0.001 } as const;
  if (sampling === "direct") return [covariance];
  const uncertainty = "per-observable";
  const projection = { kind: "projection", region: "dark-hole", uncertainty } as const;
  return [
    { kind: "raw", uncertainty },
    { ...projection, response: "linear" },
    { ...projection, response: "quadratic" },
    covariance,
  ];
}

function defaultName(input: DetectorInput): string {
  if (input.kind === "covariance") return input.kind;
  const name = input.kind === "raw" ? input.kind : input.response;
  return input.uncertainty === "pooled" ? `${name}-pooled` : name;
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
    const lacking = companions.find((position) => positionIndex(found.positions, position) < 0);
    if (lacking) report("model", missingPsf(model, found.positions, lacking));
    return found;
  }
  return summary;
}

function checkKlip(components: number | undefined, sweep: Sweep, report: Report): void {
  if (components === undefined) return;
  const frames = sweep.referenceFrames ?? 0;
  if (frames === 0) report("klipComponents", "needs reference frames. Set referenceFrames.");
  else if (components > frames - 1) {
    report(
      "klipComponents",
      `is ${components}, but ${frames} reference frames span only ${frames - 1} components about their mean.`,
    );
  }
}

function resolveDetector(
  input: DetectorInput,
  context: DetectorContext,
  report: Report,
): ResolvedDetector {
  const { sweep, catalogue } = context;
  const name = input.name ?? defaultName(input);
  const model = resolveModel(input.model, context, report);
  const instrument = input.model ?? sweep.instrument;
  const observables = model.darkHolePixels;
  if (input.kind === "covariance") {
    const noise = { catalogue, instrument, modes: model.modes, hasPhotons: !!sweep.photons };
    if (input.prior) checkNoise(input.prior, "prior", noise, report);
    else if (model.modes < context.summary.modes) {
      checkNoise(sweep.noise, "prior", noise, (_, message) =>
        report("model", `the noise ${message}`),
      );
    }
    return { detector: { ...input, name }, observables };
  }
  checkKlip(input.klipComponents, sweep, report);
  if (sweep.sampling === "direct") {
    report(
      "kind",
      `direct sampling makes no frames, which a ${input.kind} detector needs. Use covariance detectors alone.`,
    );
  }
  if (input.kind === "projection") {
    return resolveProjection({ ...input, name }, instrument, model, report);
  }
  if (observables - (input.klipComponents ?? 0) < FEWEST_OBSERVABLES) {
    report(
      "kind",
      `leaves fewer than ${FEWEST_OBSERVABLES} observables of the ${observables} dark-hole pixels.`,
    );
  }
  return { detector: { ...input, name }, observables };
}

export function resolveDetectors(context: DetectorContext, report: Report): ResolvedDetector[] {
  const names: string[] = [];
  return (context.sweep.detectors ?? defaultDetectors(context.sweep)).map((input, i) => {
    const reportHere: Report = (path, message) => report(`detectors[${i}].${path}`, message);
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
