// A visit in words.
import { rollsOf, type Timeline, type VisitFields } from "@fluxfloor/contracts";
import { formatCount, formatNumber } from "../numbers.ts";

/** "10 h on the target, 1.7 h on the reference star and 16.2 h elapsed" */
export function describeHours({ targetHours, referenceHours, elapsedHours }: Timeline): string {
  const reference = `, ${formatNumber(referenceHours)} h on the reference star`;
  return `${formatNumber(targetHours, 4)} h on the target${referenceHours > 0 ? reference : ""} and ${formatNumber(elapsedHours)} h elapsed`;
}

const MOST_ROLLS_LISTED = 4;

export function describeVisit(visit: VisitFields, timeline: Timeline): string {
  const { preset, referenceMagnitude, telemetry } = visit;
  const rolls = rollsOf(timeline.steps).map((roll) => `${formatNumber(roll, 4)}°`);
  const hasReference = timeline.referenceHours > 0 && referenceMagnitude !== undefined;
  return [
    preset && `from ${preset}`,
    hasReference
      ? `a reference star of magnitude ${formatNumber(referenceMagnitude)}`
      : "no reference star",
    rolls.length > MOST_ROLLS_LISTED
      ? `the target at ${rolls.length} rolls`
      : `the target at ${rolls.join(" and ")}`,
    `${formatCount(timeline.frames)} frames in ${formatCount(timeline.steps.length)} steps`,
    telemetry &&
      `telemetry of ${telemetry.modes.length} modes, to ${formatNumber(telemetry.errorNm)} nm in an hour`,
  ]
    .filter(Boolean)
    .join("; ");
}
