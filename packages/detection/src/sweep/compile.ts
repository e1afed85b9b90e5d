import type { Experiment } from "@fluxfloor/contracts";
import { kindOf, usedReferenceFrames } from "../detectors/registry.ts";
import type { Projectors } from "../detectors/scoring/block-view.ts";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import { psfsOf } from "../instrument/optics.ts";
import { sceneOf } from "../sources/scene.ts";
import { cellCount, cutoffsOf, termWidth } from "../statistics/cells.ts";
import type { CompiledDetector, Program } from "./program.ts";

function byBasis(detectors: CompiledDetector[]): CompiledDetector[] {
  const bases = detectors.map(({ step }) => step.basis);
  return detectors.toSorted((a, b) => bases.indexOf(a.step.basis) - bases.indexOf(b.step.basis));
}

export function compileProgram(experiment: Experiment, load: Loader): Program {
  const { plan, preparation } = experiment;
  const { spec } = plan;
  const scene = sceneOf(plan, load, usedReferenceFrames(spec));
  const width = termWidth(experiment);
  const projectors: Projectors = {};
  const shared = { plan, load, scene, projectors, injected: width === 3 ? scene.psfs : null };
  const detectors = spec.detectors.map((detector, index): CompiledDetector => {
    const model = load.instrument(instrumentDigest(plan, detector.model));
    const { step, rank = null } = kindOf(detector).compile(detector, {
      ...shared,
      observables: plan.observables[index],
      expected: psfsOf(model, scene.pixels, spec.companions),
    });
    const firstCell = cellCount({ ...spec, detectors: spec.detectors.slice(0, index) });
    const cutoffs = cutoffsOf(detector).length;
    return { kind: detector.kind, index, firstCell, cutoffs, rank, step };
  });
  return {
    ...scene,
    cells: cellCount(spec),
    width,
    direct: spec.sampling === "direct",
    injectedFluxRatios: preparation.injectedFluxRatios ?? [],
    projectors,
    detectors: byBasis(detectors),
  };
}
