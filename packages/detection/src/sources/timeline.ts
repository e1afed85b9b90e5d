// A visit's steps in time: from a cycle, or from the stretches of a drift series.
import {
  framesOf,
  type Star,
  type Stretch,
  type Timeline,
  type TimeUnit,
  type VisitFields,
  type VisitStep,
} from "@fluxfloor/contracts";

type Cycle = NonNullable<VisitFields["cycle"]>;

export const HOURS_IN: Record<TimeUnit, number> = { s: 1 / 3600, min: 1 / 60, h: 1, d: 24 };

export function hoursOn(steps: Pick<VisitStep, "star" | "hours">[], star: Star): number {
  return framesOf(steps, star).reduce((sum, { hours }) => sum + hours, 0);
}

function repeatsOf(cycle: Cycle, targetHours: number): number {
  // The nudge keeps the rounding of a sum such as 4 × 1.65 from deciding an exact half.
  return Math.max(1, Math.floor(targetHours / hoursOn(cycle, "target") + 0.5 + 1e-9));
}

/** A cycle that begins on the reference star and ends on the target closes with its first step. */
function closingSteps(cycle: Cycle): Cycle {
  return cycle[0].star === "reference" && cycle.at(-1)?.star === "target" ? [cycle[0]] : [];
}

/** How many steps `cycleSteps` gives, without making them. */
export function countSteps(cycle: Cycle, targetHours: number): number {
  return repeatsOf(cycle, targetHours) * cycle.length + closingSteps(cycle).length;
}

export function cycleSteps(
  cycle: Cycle,
  targetHours: number,
  { slewMinutes = 0, rollMinutes = 0 }: VisitFields,
): VisitStep[] {
  const repeats = repeatsOf(cycle, targetHours);
  const factor = targetHours / (repeats * hoursOn(cycle, "target"));
  const steps = [...Array.from({ length: repeats }, () => cycle).flat(), ...closingSteps(cycle)];
  let now = 0;
  return steps.map(({ star, rollDeg, hours }, i) => {
    const last = steps[Math.max(0, i - 1)];
    const minutes = last.star !== star ? slewMinutes : last.rollDeg !== rollDeg ? rollMinutes : 0;
    const step = { star, rollDeg, startHours: now + minutes / 60, hours: factor * hours };
    now = step.startHours + step.hours;
    return step;
  });
}

/** The visit ends once the target has had `targetHours`, if the series has more. */
export function seriesSteps(
  stretches: Stretch[],
  unit: TimeUnit,
  targetHours = Infinity,
): VisitStep[] {
  const steps: VisitStep[] = [];
  let left = targetHours;
  for (const { star, rollDeg, start, end } of stretches) {
    const whole = (end - start) * HOURS_IN[unit];
    const hours = star === "target" ? Math.min(whole, left) : whole;
    if (star === "target" && hours <= SAME_HOURS * whole) break;
    steps.push({ star, rollDeg, startHours: (start - stretches[0].start) * HOURS_IN[unit], hours });
    if (hours < (1 - SAME_HOURS) * whole) break;
    if (star === "target") left -= hours;
  }
  return steps;
}

/** Hours that differ by less than this share differ by rounding. */
export const SAME_HOURS = 1e-6;

export function timelineOf(steps: VisitStep[], framesPerStep: number): Timeline {
  const rounded = (hours: number): number => Number(hours.toPrecision(10));
  const last = steps[steps.length - 1];
  return {
    frames: steps.length * framesPerStep,
    targetHours: rounded(hoursOn(steps, "target")),
    referenceHours: rounded(hoursOn(steps, "reference")),
    elapsedHours: rounded(last.startHours + last.hours),
    steps: steps.map((step) => ({
      ...step,
      startHours: rounded(step.startHours),
      hours: rounded(step.hours),
    })),
  };
}
