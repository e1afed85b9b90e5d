import { fieldErrors } from "@fluxfloor/contracts";
import { matrixOf } from "@fluxfloor/linalg";
import { assemble } from "../coronagraph.ts";
import type { BandDesign } from "../design.ts";
import type { MirrorCommands } from "../planes/mirror.ts";
import type { OnProgress } from "../progress.ts";
import { minimise, type Objective } from "./lbfgs.ts";
import { logBandContrast } from "./log-contrast.ts";

export interface DigGoal {
  contrast: number;
  maxEvaluations: number;
}

function joined([first, second]: MirrorCommands): Float64Array {
  const point = new Float64Array(2 * first.data.length);
  point.set(first.data);
  point.set(second.data, first.data.length);
  return point;
}

function split(point: Float64Array, actuators: number): MirrorCommands {
  const count = actuators * actuators;
  return [
    matrixOf(actuators, actuators, point.slice(0, count)),
    matrixOf(actuators, actuators, point.slice(count)),
  ];
}

/** The first commands on the way down from `start` whose mean contrast is at most the goal's. */
export function digDarkHole(
  { designs, weights }: BandDesign,
  start: MirrorCommands,
  goal: DigGoal,
  onProgress?: OnProgress,
): MirrorCommands {
  const coronagraphs = designs.map(assemble);
  const { actuators } = designs[0].mirrors[0];
  const objective: Objective = (point) => {
    const { value, gradient } = logBandContrast(coronagraphs, weights, split(point, actuators));
    return { point, value, gradient: joined(gradient) };
  };
  let [done, contrast] = [0, Number.POSITIVE_INFINITY];
  for (const { point, value } of minimise(objective, joined(start))) {
    done++;
    contrast = Math.min(contrast, Math.exp(value));
    onProgress?.({ stage: "dig", done, total: goal.maxEvaluations, contrast });
    if (contrast <= goal.contrast) return split(point, actuators);
    if (done === goal.maxEvaluations) break;
  }
  const cure =
    done === goal.maxEvaluations
      ? "Raise dig.maxEvaluations, or ask for a shallower dark hole."
      : "It gains no more from there: ask for a shallower or smaller dark hole.";
  const reached = `the dig reached ${contrast.toExponential(2)} in ${done} evaluations`;
  throw fieldErrors("numerical-failure", [
    { path: "dig.contrast", message: `${reached}, not ${goal.contrast.toExponential()}. ${cure}` },
  ]);
}
