// The contrast curve on which a study's targets are drawn. Its sweep is a combination of its own,
// which runs before the targets.
import { FluxfloorError, type Plan, type Study, type Sweep } from "@fluxfloor/contracts";
import {
  type Combination,
  combinationAt,
  solvedAt,
  stepsIn,
  sweepWith,
  usualAngle,
} from "./combinations.ts";
import { planWith, type StudyInputs, tryPlan } from "./plan-trial.ts";

const SEPARATIONS = 7;

/** The curve's index among the combinations. */
export const CURVE = -1;

export function hasCurve({ targets }: Study): boolean {
  return targets?.every((each) => each.separation ?? each.separationMas) ?? false;
}

/** At the first varied values, and the sweep's own star and solved field, or else middling ones. */
export function curveCombination({ spec }: StudyInputs): Combination {
  const written = (path: string): number | undefined =>
    stepsIn(spec, path).reduce((value, step) => Object(value)[step], Object(spec.sweep));
  const sorted = (spec.targets ?? []).toSorted(
    (a, b) => (a.starMagnitude ?? 0) - (b.starMagnitude ?? 0),
  );
  const { starMagnitude, ...middle } = sorted[(sorted.length - 1) >> 1];
  const { values } = combinationAt(spec, 0);
  const magnitude = written("exposure.starMagnitude") ?? starMagnitude;
  const star = magnitude === undefined ? {} : { "exposure.starMagnitude": magnitude };
  const { solve } = spec;
  const value =
    solve && (written(solve.for) ?? Number(Math.sqrt(solve.from * solve.to).toPrecision(1)));
  const target = { ...middle, name: "Contrast curve" };
  return solvedAt(spec, { values: { ...star, ...values }, target }, value);
}

/** Evenly among the separations at which the instrument has a PSF and the sweep is allowed. */
function acrossDarkHole(inputs: StudyInputs, sweep: Sweep): Sweep["companions"] {
  const positions = new Map(inputs.catalogue.instruments).get(sweep.instrument)?.summary.positions;
  const rings = [...new Set(positions?.map(({ separation }) => Number(separation.toFixed(3))))];
  const step = Math.max(1, (rings.length - 1) / (SEPARATIONS - 1));
  const angleDeg = usualAngle(inputs.spec);
  const isAllowed = (companion: object): boolean => {
    const moved = { ...sweep, companions: [{ angleDeg, ...companion }] };
    return !(tryPlan(() => planWith(inputs, moved)) instanceof FluxfloorError);
  };
  return rings
    .sort((a, b) => a - b)
    .filter((_, i) => Math.round(Math.round(i / step) * step) === i)
    .map((separation) => ({ separation, angleDeg }))
    .filter(isAllowed);
}

/** At the sweep's own companions, where it has several. Throws `invalid-sweep`. */
export function planCurve(inputs: StudyInputs): Plan | undefined {
  const { spec } = inputs;
  const curve = curveCombination(inputs);
  const { companions } = spec.sweep;
  if (companions !== undefined && Object(companions).length !== 1) {
    const { name } = sweepWith(spec, curve);
    const own = sweepWith(spec, { ...curve, values: { ...curve.values, companions } });
    return planWith(inputs, { ...own, name });
  }
  const sweep = sweepWith(spec, curve);
  const plan = tryPlan(() =>
    planWith(inputs, { ...sweep, companions: acrossDarkHole(inputs, sweep) }),
  );
  // Nobody asked for this curve, so it is never why a study is refused.
  return plan instanceof FluxfloorError || plan.spec.companions.length === 0 ? undefined : plan;
}
