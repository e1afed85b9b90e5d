import type { Plan, Preparation, Warning } from "@fluxfloor/contracts";
import { regimeWarnings } from "../analyses/regime.ts";
import type { Basis } from "../detectors/basis.ts";
import { compileProgram } from "../simulation/compile.ts";
import type { Program } from "../simulation/program.ts";
import { artifactOf } from "./artifacts.ts";
import { injectedFluxRatios } from "./pilot.ts";
import { roundingWarnings } from "./rounding.ts";
import type { Sources } from "./sources.ts";

function rankWarnings({ spec }: Plan, ranks: (number | null)[]): Warning[] {
  return spec.detectors.flatMap((detector, i) => {
    const rank = ranks[i] ?? Infinity;
    if (detector.kind !== "projection" || detector.cutoffs.every((m) => m <= rank)) return [];
    const message = `The response of "${detector.name}" has rank ${rank}. Past that cutoff the basis is a convention, not a property of the instrument.`;
    return [{ code: "past-rank", message }];
  });
}

export interface Prepared {
  preparation: Preparation;
  /** It injects no companion. So it is the sweep's program, unless the sweep has photons. */
  program: Program;
}

/** What must be known before the batches start, once the artifacts are built. */
export function prepareSweep(plan: Plan, sources: Sources): Prepared {
  const ranks = plan.spec.detectors.map((detector) => {
    if (detector.kind !== "projection") return null;
    return sources.artifact<Basis>(artifactOf(plan, detector).key).singularValues.length;
  });
  const bare = { ranks, injectedFluxRatios: null, warnings: [] };
  const program = compileProgram({ plan, preparation: bare }, sources);
  const preparation = {
    ranks,
    injectedFluxRatios: injectedFluxRatios(plan, program),
    warnings: [
      ...regimeWarnings(plan, program.model, sources),
      ...roundingWarnings(plan, program),
      ...rankWarnings(plan, ranks),
    ],
  };
  return { preparation, program };
}
