// Checks a sweep's visit, and lays out its timeline.
import {
  framesOf,
  type NoisePart,
  partsIn,
  rollsOf,
  type Sweep,
  type Timeline,
  VISITS,
  type VisitFields,
  type VisitStep,
} from "@fluxfloor/contracts";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import {
  countSteps,
  cycleSteps,
  hoursOn,
  SAME_HOURS,
  seriesSteps,
  timelineOf,
} from "../sources/timeline.ts";

const USUAL_FRAMES_PER_STEP = 4;
/** A visit of many steps gets fewer frames in each by default, to stay near this many in all. */
const USUAL_MOST_FRAMES = 200;

const REPLACED = {
  referenceFrames: "Add a step {star: reference} to visit.cycle.",
  rollDeg: "Give each step of visit.cycle its rollDeg.",
} as const;

interface Setting {
  sweep: Sweep;
  catalogue: Catalogue;
  maxFrames: number;
}

function short(hours: number): number {
  return Number(hours.toPrecision(4));
}

function pastLimit(count: string, maxFrames: number): string {
  return `${count} are past the limit of ${maxFrames} frames (FLUXFLOOR_MAX_FRAMES).`;
}

/** Undefined where they are refused, as in all that follows. */
function stepsOfCycle(
  visit: VisitFields,
  { sweep, maxFrames }: Setting,
  report: Report,
): VisitStep[] | undefined {
  const { cycle } = visit;
  const hours = sweep.exposure?.hours;
  if (!cycle) {
    report(
      "visit.cycle",
      "is required. List its steps, start from {preset: roman-os11}, or take the steps from a drift series with a timeUnit.",
    );
  } else if (framesOf(cycle, "target").length === 0) {
    report("visit.cycle", "never points at the target. Add a step without star: reference.");
  } else if (hours === undefined) report("exposure.hours", "is required: the time on the target.");
  else if (countSteps(cycle, hours) > maxFrames) {
    const steps = `the ${countSteps(cycle, hours)} steps of ${hours} hours`;
    report(
      "exposure.hours",
      `${pastLimit(steps, maxFrames)} Lengthen the steps of visit.cycle, or ask for fewer hours.`,
    );
  } else return cycleSteps(cycle, hours, visit);
  return undefined;
}

/** A series that is unknown or has no `timeUnit` is refused with the noise. */
function stepsOfSeries(
  visit: VisitFields,
  { series, timeUnit }: Extract<NoisePart, { series: string }>,
  { sweep, catalogue, maxFrames }: Setting,
  report: Report,
): VisitStep[] | undefined {
  const given = (["preset", "cycle", "slewMinutes", "rollMinutes"] as const).find(
    (field) => visit[field] !== undefined,
  );
  if (given) {
    report(
      `visit.${given}`,
      `cannot go with the series "${series}", whose own rows set the steps and their times. Write visit: {referenceMagnitude: ${visit.referenceMagnitude ?? 2.25}}.`,
    );
  }
  const summary = catalogue.series.get(series)?.summary;
  if (!summary || !timeUnit) return undefined;
  const { stretches } = summary;
  if (!stretches) {
    report(
      "visit",
      `needs the times of "${series}", which were not kept. Upload it again. Its star or roll may change at most 5000 times.`,
    );
    return undefined;
  }
  const back = stretches.find(({ start, end }, i) => end <= start || start < stretches[i - 1]?.end);
  const hours = sweep.exposure?.hours;
  const steps = seriesSteps(stretches, timeUnit, hours);
  const held = hoursOn(steps, "target");
  if (back) {
    report(
      "visit",
      `needs the times of "${series}" to rise through the table, but they do not at ${back.start}. Give all its stars and rolls one clock.`,
    );
  } else if (hours !== undefined && hours > (1 + SAME_HOURS) * held) {
    report(
      "exposure.hours",
      `is ${hours}, but "${series}" has ${short(held)} hours on the target. Leave hours out to take them all, or check timeUnit.`,
    );
  } else if (steps.length > maxFrames) {
    report(
      "visit",
      `${pastLimit(`the ${steps.length} steps of "${series}"`, maxFrames)} Cut the visit short with exposure.hours.`,
    );
  } else return steps;
  return undefined;
}

function checkStars(visit: VisitFields, steps: VisitStep[], report: Report): boolean {
  const hasReference = framesOf(steps, "reference").length > 0;
  if (hasReference && visit.referenceMagnitude === undefined) {
    report("visit.referenceMagnitude", "is required, since the visit points at a reference star.");
  } else if (!hasReference && rollsOf(steps).length < 2) {
    const cure = visit.cycle
      ? "Add a step {star: reference, hours: 1}, or one at another rollDeg."
      : "Use a series that has one, or more of its hours.";
    report(
      visit.cycle ? "visit.cycle" : "visit",
      `needs a reference star or a second roll, or nothing tells a companion from the still starlight. ${cure}`,
    );
  } else return true;
  return false;
}

export function resolveVisit(
  setting: Setting,
  report: Report,
): { visit: VisitFields; timeline: Timeline } | undefined {
  const { sweep, maxFrames } = setting;
  const given = typeof sweep.visit === "string" ? { preset: sweep.visit } : sweep.visit;
  const visit: VisitFields = { ...(given?.preset && VISITS[given.preset]), ...given };
  for (const field of ["referenceFrames", "rollDeg"] as const) {
    if (sweep[field]) report(field, `cannot go with a visit. Remove it. ${REPLACED[field]}`);
  }
  if (!sweep.exposure) {
    report(
      "exposure",
      "is required with a visit, whose frames get their photons from it. Give {starMagnitude, hours}, and a telescope.",
    );
    return undefined;
  }
  const series = partsIn(sweep.noise).find((part) => "series" in part);
  const steps = series
    ? stepsOfSeries(visit, series, setting, report)
    : stepsOfCycle(visit, setting, report);
  if (!steps || !checkStars(visit, steps, report)) return undefined;
  const fitting = Math.max(1, Math.floor(Math.min(USUAL_MOST_FRAMES, maxFrames) / steps.length));
  const { framesPerStep = Math.min(USUAL_FRAMES_PER_STEP, fitting) } = visit;
  if (steps.length * framesPerStep > maxFrames) {
    const cure = `Use at most ${Math.floor(maxFrames / steps.length)}, or leave it out.`;
    report(
      "visit.framesPerStep",
      `${pastLimit(`${steps.length} steps of ${framesPerStep} frames`, maxFrames)} ${cure}`,
    );
    return undefined;
  }
  return { visit: { ...visit, framesPerStep }, timeline: timelineOf(steps, framesPerStep) };
}
