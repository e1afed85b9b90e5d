import type { Photons } from "./noise.ts";

export type Star = "target" | "reference";

/** One frame of a visit, simulated or real. */
export interface VisitFrame {
  star: Star;
  /** A companion at `angleDeg` shows at `angleDeg + rollDeg`. */
  rollDeg: number;
  /** From the start of the visit. Null where the visit has no clock. */
  startHours: number | null;
  /** The frame's length, by which means weigh it. 1 where it is not known. */
  hours: number;
  photons: Photons | null;
}

/** The table of a dataset's frames, in the order in which they are taken. */
export type Visit = VisitFrame[];

export function framesOf<Frame extends Pick<VisitFrame, "star">>(
  visit: Frame[],
  star: Star,
): Frame[] {
  return visit.filter((frame) => frame.star === star);
}

/** The target's different rolls, in the order in which they first come. */
export function rollsOf(visit: Pick<VisitFrame, "star" | "rollDeg">[]): number[] {
  return [...new Set(framesOf(visit, "target").map(({ rollDeg }) => rollDeg))];
}

export function hasClock(visit: Visit): boolean {
  return visit.every(({ startHours }) => startHours !== null);
}
