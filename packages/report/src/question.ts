// What a sweep asks, in words.
import { parseReference, type Spec, type SweepItem } from "@fluxfloor/contracts";
import { positionsOf } from "./cells.ts";
import { formatNumber, formatPercent, formatPosition, formatSeparation } from "./numbers.ts";
import { describeHours } from "./visit/words.ts";

/** "90% of the time at 1% false alarms" */
export function describeRates({ target: { tpr, fpr } }: Pick<Spec, "target">): string {
  const alarms =
    fpr < 1e-4
      ? `a false positive rate of ${formatPercent(fpr)}`
      : `${formatPercent(fpr)} false alarms`;
  return `${formatPercent(tpr)} of the time at ${alarms}`;
}

export function describeTarget(spec: Pick<Spec, "target">): string {
  return `A limit is the faintest companion, as a flux ratio to its star, that is found ${describeRates(spec)}.`;
}

function describePlaces(sweep: SweepItem): string {
  const outward = positionsOf(sweep).sort((a, b) => a.separation - b.separation);
  if (outward.length === 1) return formatPosition(outward[0]);
  const [inner, outer] = [outward[0], outward[outward.length - 1]].map(formatSeparation);
  return `${outward.length} positions ${inner === outer ? `at ${inner}` : `from ${inner} to ${outer}`}`;
}

export function describeQuestion(sweep: SweepItem): string {
  const { spec, derived } = sweep;
  const { exposure } = spec;
  const conditions = [
    `at ${describePlaces(sweep)}`,
    exposure && `round a star of magnitude ${formatNumber(exposure.starMagnitude)}`,
    derived.visit
      ? `in a visit of ${describeHours(derived.visit)}`
      : exposure && `in ${formatNumber(exposure.hours)} ${exposure.hours === 1 ? "hour" : "hours"}`,
    spec.rollDeg && `at two rolls ${formatNumber(Math.abs(spec.rollDeg))}° apart`,
    derived.totalRmsNm !== null &&
      `with ${formatNumber(derived.totalRmsNm)} nm RMS of wavefront error`,
  ];
  const instrument = parseReference(spec.instrument).name;
  return `How faint a companion does ${instrument} find ${describeRates(spec)}, ${conditions.filter(Boolean).join(", ")}?`;
}
