// The table of an observation's frames, and how they lie on the sky.
import { z } from "zod";
import type { VisitFrame } from "./visit.ts";

/** `rollDeg` is 0 in the first of the target's frames as they were listed. */
export interface ObservedFrame extends VisitFrame {
  /** The digest of its upload, and its place among that upload's frames. */
  upload: string;
  index: number;
  file: string;
  /** Null where the frame's length is not known. */
  seconds: number | null;
  /** The factor from its values to contrast. */
  scale: number;
  /** The star's row and column in the upload. */
  center: number[];
  /** Where a cropped upload starts in the user's frames. */
  origin?: number[];
}

/** The frames under one header, as a plan stores them. `index` and `startHours` are the first's. */
export interface FrameRun extends Omit<ObservedFrame, "rollDeg"> {
  rollsDeg: number[];
  stepHours: number;
}

export const skySchema = z.object({
  northDeg: z.number().describe("North's angleDeg in the target's first frame"),
  eastDeg: z.number().describe("East's: 90° more, or 90° less in mirrored frames"),
  raDeg: z.number().nullable().describe("Of the star"),
  decDeg: z.number().nullable(),
});
export type Sky = z.infer<typeof skySchema>;

/** 1 where position angles grow as `angleDeg` does, and −1 in mirrored frames. */
export function handedness({ northDeg, eastDeg }: Sky): number {
  return Math.sign(Math.sin(((eastDeg - northDeg) * Math.PI) / 180));
}

/** East of north, from 0 up to 360°. */
export function positionAngleOf(sky: Sky, angleDeg: number): number {
  return (((handedness(sky) * (angleDeg - sky.northDeg)) % 360) + 360) % 360;
}
