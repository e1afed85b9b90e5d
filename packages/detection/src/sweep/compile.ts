import { type Experiment, rollsOf } from "@fluxfloor/contracts";
import { kindOf, usedReferenceFrames } from "../detectors/registry.ts";
import type { Projectors } from "../detectors/shared/block-view.ts";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import { poolOf } from "../sources/pool.ts";
import { rollPsfsOf, scoredPsfs } from "../sources/rolls.ts";
import { sceneOf } from "../sources/scene.ts";
import { cellCount, cutoffsOf, setWidth } from "../statistics/cells.ts";
import { loaderWithout } from "./bad-pixels.ts";
import { withInjections } from "./inject.ts";
import type { CompiledDetector, Program } from "./program.ts";

export function compileProgram(experiment: Experiment, stored: Loader): Program {
  const { plan, preparation } = experiment;
  const { spec } = plan;
  const load = loaderWithout(spec.badPixels, stored);
  const scene = sceneOf(plan, load, usedReferenceFrames(spec));
  const width = setWidth(spec);
  const projectors: Projectors = {};
  const injected = width === 3 ? scoredPsfs(scene.rollPsfs) : null;
  const shared = { plan, load, scene, projectors, injected };
  const detectors = spec.detectors.map((detector, index): CompiledDetector => {
    const model = load.instrument(instrumentDigest(plan, detector.model));
    const { step, rank = null } = kindOf(detector).compile(detector, {
      ...shared,
      observables: plan.observables[index],
      expected: scoredPsfs(rollPsfsOf(model, scene.pixels, spec.companions, rollsOf(scene.visit))),
    });
    const firstCell = cellCount({ ...spec, detectors: spec.detectors.slice(0, index) });
    const cutoffs = cutoffsOf(detector).length;
    return { kind: detector.kind, firstCell, cutoffs, rank, step };
  });
  const program = {
    ...scene,
    cells: cellCount(spec),
    width,
    setWidth: width,
    direct: spec.sampling === "direct",
    pool: poolOf(spec),
    injections: [],
    projectors,
    detectors,
  };
  return preparation.injectedAt ? withInjections(program, preparation.injectedAt) : program;
}
