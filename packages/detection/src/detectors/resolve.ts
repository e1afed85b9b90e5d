import type { DetectorInput } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import { usesModel } from "./assumptions.ts";
import type { ResolveContext, Resolved } from "./kind.ts";
import { kindOf } from "./registry.ts";
import { needModel } from "./shared/prior.ts";

function moreReferences({ truth }: ResolveContext, needed: number): string {
  if (!truth) return "Give more.";
  if (!truth.sweep.visit) return `Set referenceFrames to ${needed} or more.`;
  return "Give the visit more steps on a reference star, or raise visit.framesPerStep.";
}

function checkTelemetry(context: ResolveContext, report: Report): void {
  needModel(context, "telemetry", report);
  if (context.hasSensor) return;
  const cure = context.truth
    ? "Add visit.telemetry: {modes, errorNm}."
    : "Give the observation's telemetry.";
  report("telemetry", `needs a wavefront sensor's readings. ${cure}`);
}

/**
 * Names and checks the detectors of a sweep or an observation. `contextOf` adds the checks of the
 * one or the other. Where the user listed no detectors, an error names the default that it is about.
 */
export function resolveEach(
  { listed, defaults }: { listed: DetectorInput[] | undefined; defaults(): DetectorInput[] },
  contextOf: (input: DetectorInput, report: Report) => ResolveContext,
  report: Report,
): Resolved[] {
  const names: string[] = [];
  return (listed ?? defaults()).map((input, i) => {
    const name = input.name ?? kindOf(input).defaultName(input);
    const reportHere: Report = (path, message) => {
      if (listed) return report(`detectors[${i}]${path && "."}${path}`, message);
      const cause = `${path && `${path}: `}${message}`;
      report("detectors", `the default "${name}" cannot run: ${cause} List the detectors to use.`);
    };
    if (names.includes(name)) {
      const other = `detectors[${names.indexOf(name)}]`;
      reportHere("name", `${other} is named "${name}" too. Give each its own name.`);
    }
    names.push(name);
    const context = contextOf(input, reportHere);
    const needed = kindOf(input).fewestReferences(input);
    if (context.references < needed) {
      const cure = moreReferences(context, needed);
      const message = `needs at least ${needed} reference frames, and there are ${context.references}. ${cure}`;
      reportHere("klipComponents" in input ? "klipComponents" : "kind", message);
    }
    if (input.telemetry) checkTelemetry(context, reportHere);
    if (input.modelError && !usesModel(input)) {
      reportHere(
        "modelError",
        "does nothing: this detector reads no field or sensitivity. Remove it.",
      );
    }
    const lacksField = context.model?.fromBench && usesModel(input);
    if (lacksField) {
      const cause = `needs the field, but ${context.model?.name} was measured on a bench and has none.`;
      reportHere(
        "",
        `${cause} It allows raw, KLIP, a projection with response: measured, and learned without a prior.`,
      );
    }
    // The kind's own checks would only say that there are no modes.
    const resolved = kindOf(input).resolve(
      { ...input, name },
      context,
      lacksField ? () => {} : reportHere,
    );
    if (resolved.matrixPixels > context.maxBasisPixels) {
      const limit = `the limit of ${context.maxBasisPixels} for a basis or a covariance (FLUXFLOOR_MAX_BASIS_PIXELS)`;
      reportHere("", `its ${resolved.matrixPixels} pixels are past ${limit}.`);
    }
    return resolved;
  });
}
