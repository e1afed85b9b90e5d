// An observation's instrument: a stored one, or one PSF and an annulus.
import {
  framesOf,
  type Instrument,
  type ObservationPlan,
  type ObservedFrame,
} from "@fluxfloor/contracts";
import type { Cube } from "../frames/user-frames.ts";
import type { Loader } from "../instrument/loader.ts";
import { pixelsOf } from "../instrument/optics.ts";
import { annulusPoints, type Point, pointOf, type Sampling } from "./geometry.ts";
import { tableOf } from "./table.ts";
import { lonePsf, type PsfModel, storedPsfs } from "./templates.ts";

/** Also finds the frames that an observation names by digest. */
export interface ObservationLoader extends Loader {
  frames(digest: string): Cube;
}

/** The camera's frame is a stored instrument's own, or the upload of the target's first frame. */
export interface Camera {
  stored?: Instrument;
  sampling: Sampling;
  darkHole: Point[];
  outerLambdaD: number;
  psfs: PsfModel;
  /** The row and column of the user's first frame at which the camera's frame starts. */
  origin: Point;
}

/** The whole rows and columns from the camera's frame to a frame's upload. */
export function offsetOf({ center }: ObservedFrame, sampling: Sampling): number[] {
  return center.map((at, axis) => Math.round(at - sampling.center[axis]));
}

export function cameraOf(
  plan: ObservationPlan,
  load: ObservationLoader,
): { camera: Camera; table: ObservedFrame[] } {
  const { instrument } = plan.spec;
  const shapeOf = (digest: string): number[] => load.frames(digest).shape;
  const optics =
    typeof instrument === "string"
      ? load.instrument(plan.pins.instruments[instrument])
      : instrument;
  const table = tableOf(plan, shapeOf, optics.center);
  const [first] = framesOf(table, "target");
  const sampling = "psf" in optics ? { ...optics, center: first.center } : optics;
  const own =
    "psf" in optics
      ? {
          darkHole: annulusPoints(
            { ...optics, center: first.center },
            shapeOf(first.upload).slice(-2),
          ),
          psfs: lonePsf(optics, load.frames(optics.psf)),
        }
      : {
          stored: optics,
          darkHole: Array.from(pixelsOf(optics, "dark-hole"), (p) => pointOf(p, optics.width)),
          psfs: storedPsfs(optics),
        };
  const { center, pixelsPerLambdaD } = sampling;
  const radius = own.darkHole.reduce(
    (most, [y, x]) => Math.max(most, Math.hypot(y - center[0], x - center[1])),
    0,
  );
  const origin = offsetOf(first, sampling).map(
    (by, axis) => by + (first.origin?.[axis] ?? 0),
  ) as Point;
  return { camera: { ...own, sampling, outerLambdaD: radius / pixelsPerLambdaD, origin }, table };
}
