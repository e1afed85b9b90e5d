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

/** FITS cards for a tangent plane about the star. Where its place is not known, the plane lies at 0°, 0°. */
export function celestialCards(
  sky: Sky,
  image: { center: number[]; pixelsPerLambdaD: number },
  masPerLambdaD: number,
): Record<string, string | number> {
  const pixelDeg = masPerLambdaD / image.pixelsPerLambdaD / 3.6e6;
  const [column, row] = [0, 90].map((angleDeg) => (positionAngleOf(sky, angleDeg) * Math.PI) / 180);
  return {
    CTYPE1: "RA---TAN",
    CTYPE2: "DEC--TAN",
    CUNIT1: "deg",
    CUNIT2: "deg",
    CRPIX1: image.center[1] + 1,
    CRPIX2: image.center[0] + 1,
    CRVAL1: sky.raDeg ?? 0,
    CRVAL2: sky.decDeg ?? 0,
    CD1_1: pixelDeg * Math.sin(column),
    CD1_2: pixelDeg * Math.sin(row),
    CD2_1: pixelDeg * Math.cos(column),
    CD2_2: pixelDeg * Math.cos(row),
    RADESYS: "ICRS",
  };
}
