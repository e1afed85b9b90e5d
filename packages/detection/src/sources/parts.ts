// A visit's wavefront error as independent Gaussian parts, each with a clock.
import { type Noise, type NoisePart, partsIn, type Visit } from "@fluxfloor/contracts";
import type { Aberration } from "../instrument/optics.ts";
import { type Clock, type FrameStatistics, frameStatistics } from "./clocks.ts";
import { aberrationsIn } from "./noise.ts";
import type { ModeContext } from "./source.ts";

export interface Part extends FrameStatistics {
  name: string;
  /** Each has the size σ. Modes without error are left out. */
  aberrations: Aberration[];
  clock: Clock;
}

/** Frames that start within this share of a frame after the last one's end are of one step. */
const SAME_STEP = 0.01;

function meanStepHours(visit: Visit): number {
  const steps = visit.filter((frame, t) => {
    const last = visit[t - 1];
    if (last?.star !== frame.star || last.rollDeg !== frame.rollDeg) return true;
    return (frame.startHours ?? 0) - (last.startHours ?? 0) > (1 + SAME_STEP) * last.hours;
  });
  return visit.reduce((sum, { hours }) => sum + hours, 0) / steps.length;
}

/** A series stands as each mode's RMS, wandering with the timescale of the mean step. */
export function clockOf(part: NoisePart, visit: Visit): Clock {
  if (part.kind === "series") return { timescaleHours: meanStepHours(visit) };
  const { timescaleHours, rampHours, per } = part;
  return { timescaleHours, rampHours, per };
}

export function partsOf(noise: Noise, visit: Visit, context: ModeContext): Part[] {
  return partsIn(noise).map((part) => {
    const clock = clockOf(part, visit);
    return {
      name: part.name,
      aberrations: aberrationsIn(part, context),
      clock,
      ...frameStatistics(clock, visit),
    };
  });
}
