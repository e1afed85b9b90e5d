import type { Experiment } from "@fluxfloor/contracts";
import { compileVisit } from "../../detectors/visit/compile.ts";
import { instrumentDigest, type Loader } from "../../instrument/loader.ts";
import { opticsOf } from "../../instrument/optics.ts";
import type { Scene } from "../../sources/scene.ts";
import type { VisitProgram } from "../program.ts";
import { sumFilters } from "./summed.ts";

/** Null without a clock. `load` knows of the sweep's bad pixels. */
export function compileVisitProgram(
  { plan, preparation }: Experiment,
  load: Loader,
  scene: Scene,
): VisitProgram | null {
  const noise = scene.noise.visit;
  if (!noise) return null;
  const steps = plan.spec.detectors.map((detector) =>
    compileVisit(detector, { plan, load, scene }),
  );
  const optics = opticsOf(load.instrument(instrumentDigest(plan)), scene.pixels, noise.aberrations);
  const filters = steps.map(({ filter }) => filter);
  const { modes, summed } = sumFilters(
    filters,
    { scene, noise, optics },
    preparation.quadraticModes,
  );
  return { steps, summed, quadraticModes: modes };
}
