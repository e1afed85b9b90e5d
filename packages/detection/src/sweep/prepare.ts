import type { Plan, Preparation, Warning } from "@fluxfloor/contracts";
import { kindOf } from "../detectors/registry.ts";
import { type BlockView, viewBlock } from "../detectors/shared/block-view.ts";
import type { Loader } from "../instrument/loader.ts";
import { once } from "../math/once.ts";
import { createWorkspace } from "../math/workspace.ts";
import { makeDatasets } from "../sources/datasets.ts";
import { fieldRatios, placeOf } from "../sources/regime.ts";
import { scoredFrames } from "../sources/rolls.ts";
import { loaderWithout } from "./bad-pixels.ts";
import { cheapBudget } from "./budget.ts";
import { compileProgram } from "./compile.ts";
import { withInjections } from "./inject.ts";
import { chooseInjections } from "./pilot.ts";
import type { Program } from "./program.ts";

export interface Prepared {
  preparation: Preparation;
  program: Program;
}

function reviewDetectors(plan: Plan, program: Program, stored: Loader): Warning[] {
  const load = loaderWithout(plan.spec.badPixels, stored);
  const place = once(() => placeOf(plan, load, fieldRatios(program)));
  const samples = new Map<number, BlockView>();
  const sample = (frames = 1): BlockView => {
    const datasets = Math.ceil(frames / scoredFrames(program));
    const companions: [number, number] = [0, program.psfIndices.length];
    const workspace = createWorkspace();
    const view =
      samples.get(datasets) ??
      viewBlock(makeDatasets(program, { first: 0, datasets }, workspace), program.projectors, {
        datasets,
        companions,
        workspace,
      });
    samples.set(datasets, view);
    return view;
  };
  return program.detectors.flatMap(({ step, rank }, index) => {
    const detector = plan.spec.detectors[index];
    const kind = kindOf(detector);
    const sampled = program.inVisit ? [] : kind.review(detector, step, { plan, sample, place });
    return [...sampled, ...(kind.warnings?.(detector, rank) ?? [])];
  });
}

/** What must be known before the batches start, once the artifacts are built. */
export function prepareSweep(plan: Plan, load: Loader): Prepared {
  const bare = { ranks: [], warnings: [] };
  const program = compileProgram({ plan, preparation: bare }, load);
  const { injectedAt, warnings } = chooseInjections(plan, program);
  const { inVisit } = program;
  const preparation = {
    ranks: program.detectors.map(({ rank }) => rank),
    injectedAt,
    ...(inVisit && {
      quadraticModes: inVisit.quadraticModes,
      budget: cheapBudget(
        plan,
        load,
        program,
        inVisit.steps.map(({ filter }) => filter),
      ),
    }),
    warnings: [...reviewDetectors(plan, program, load), ...warnings],
  };
  return { preparation, program: injectedAt ? withInjections(program, injectedAt) : program };
}
