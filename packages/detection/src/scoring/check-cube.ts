// Whether a user's frames have the shape of one dataset of a sweep, and if not, which sweep they fit.
import {
  type InstrumentSummary,
  type Plan,
  requestOf,
  type SweepInput,
} from "@fluxfloor/contracts";
import { usedReferenceFrames } from "../detectors/registry.ts";
import { frameCount, refuseFrames } from "../frames/user-frames.ts";

/** A longer sweep is not written into a message. */
const LONGEST_SWEEP = 3000;

function sweepInstead(
  plan: Plan,
  summary: InstrumentSummary,
  changes: Partial<SweepInput>,
): string {
  const { batchSize: _, ...spec } = requestOf(plan);
  const isAll = JSON.stringify(spec.companions) === JSON.stringify(summary.positions);
  const whole = JSON.stringify({ ...spec, ...(isAll ? { companions: "all" } : {}), ...changes });
  const fields = Object.entries(changes).map((entry) => entry.join(": "));
  const advice = `Run the sweep again with ${fields.join(" and ")}`;
  return whole.length > LONGEST_SWEEP ? `${advice}.` : `${advice}:\n${whole}`;
}

function checkImage(
  { spec }: Plan,
  { height, width }: InstrumentSummary,
  shape: number[],
  what: string,
): void {
  if (shape.length >= 3 && shape.slice(-2).join() === [height, width].join()) return;
  throw refuseFrames(
    `each ${what} has the shape ${shape.slice(-2).join(" × ")}, but ${spec.instrument} has ${height} × ${width}. The axes are frame, row, column.`,
  );
}

function checkRolls({ spec }: Plan, shape: number[]): void {
  if (shape.length === 3 || (shape[0] === 2 && spec.rollDeg !== undefined)) return;
  const cure =
    shape[0] === 2
      ? "The sweep has one. Run it again with their rollDeg."
      : "A sweep has two at most.";
  throw refuseFrames(`the cube is ${shape.join(" × ")}, which is ${shape[0]} rolls. ${cure}`);
}

/** Without frames of their own, any references lead the cube. Shapes are those of `readCube`. */
export function checkCube(
  plan: Plan,
  summary: InstrumentSummary,
  shape: number[],
  referenceShape?: number[],
): void {
  const { framesPerDataset, rollDeg, visit } = plan.spec;
  if (visit) {
    throw refuseFrames(
      "frames cannot be scored against a sweep with a visit. Search them as an observation, which needs no sweep.",
    );
  }
  const wanted = usedReferenceFrames(plan.spec);
  checkImage(plan, summary, shape, "frame");
  checkRolls(plan, shape);
  if (referenceShape) checkImage(plan, summary, referenceShape, "reference frame");
  if (referenceShape && wanted === 0) {
    throw refuseFrames(
      "no detector of the sweep uses reference frames. Leave them out, or run a sweep with referenceFrames and a learned or KLIP detector.",
    );
  }
  const count = frameCount(shape);
  const references = referenceShape ? frameCount(referenceShape) : wanted;
  const frames = referenceShape ? count : count - wanted;
  if (frames !== count && (shape.length > 3 || count === framesPerDataset || frames < 2)) {
    throw refuseFrames(
      `the cube has ${count} frames, but the sweep needs ${wanted} reference frames, then ${framesPerDataset} of the target. Give the reference frames as a file of their own (--reference).`,
    );
  }
  if (frames === framesPerDataset && references === wanted) return;
  const besides = (given: number): string =>
    referenceShape ? ` and ${given} reference frames` : "";
  const needed =
    wanted > 0 && !referenceShape
      ? `${wanted + framesPerDataset}: ${wanted} reference frames, then ${framesPerDataset} of the target`
      : `${framesPerDataset}${besides(wanted)}`;
  const fault = `the cube has ${count} frames${besides(references)}, but the sweep's datasets have ${needed}.`;
  if (frames < 2) {
    throw refuseFrames(
      `${fault} No sweep has fewer than 2: search one image as an observation, without a sweep.`,
    );
  }
  if (rollDeg !== undefined && frames % 2 === 1) {
    throw refuseFrames(`${fault} Two rolls need equally many frames each.`);
  }
  const changes = {
    ...(frames === framesPerDataset ? {} : { framesPerDataset: frames }),
    ...(references === wanted ? {} : { referenceFrames: references }),
  };
  throw refuseFrames(`${fault} ${sweepInstead(plan, summary, changes)}`);
}
