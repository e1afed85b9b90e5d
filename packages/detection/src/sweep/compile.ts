import { type Detector, type Experiment, rollsOf } from "@fluxfloor/contracts";
import type { Step } from "../detectors/kind.ts";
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
import { compileVisitProgram } from "./visit/compile.ts";

export function compileProgram(experiment: Experiment, stored: Loader): Program {
  const { plan, preparation } = experiment;
  const { spec } = plan;
  const load = loaderWithout(spec.badPixels, stored);
  const scene = sceneOf(plan, load, usedReferenceFrames(spec));
  const width = setWidth(spec);
  const projectors: Projectors = {};
  const injected = width === 3 ? scoredPsfs(scene.rollPsfs) : null;
  const shared = { plan, load, scene, projectors, injected };
  const inVisit = compileVisitProgram(experiment, load, scene);
  const compile = (detector: Detector, index: number): { step: Step; rank?: number | null } => {
    if (inVisit) return { step: { basis: null }, rank: inVisit.steps[index].rank };
    const model = load.instrument(instrumentDigest(plan, detector.model));
    return kindOf(detector).compile(detector, {
      ...shared,
      observables: plan.observables[index],
      expected: scoredPsfs(rollPsfsOf(model, scene.pixels, spec.companions, rollsOf(scene.visit))),
    });
  };
  const detectors = spec.detectors.map((detector, index): CompiledDetector => {
    const { step, rank = null } = compile(detector, index);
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
    inVisit,
  };
  return preparation.injectedAt ? withInjections(program, preparation.injectedAt) : program;
}
