// The table of an observation's frames.
import type { ObservationPlan, ObservedFrame } from "@fluxfloor/contracts";
import { frameCount } from "../frames/user-frames.ts";

/** A plan of version 0.2 has no table: its frames share one `center`, and come in one or two rolls. */
export function tableOf(
  { visit, spec, frames: { rolls } }: ObservationPlan,
  shapeOf: (digest: string) => number[],
  center: number[],
): ObservedFrame[] {
  if (visit) return visit;
  const same = { startHours: null, hours: 1, photons: null, seconds: null, center };
  const scale = 1 / (spec.starPeak ?? 1);
  const [science, references] = [spec.science, spec.reference ?? []].map((digests) =>
    [digests].flat().flatMap((upload) =>
      Array.from({ length: frameCount(shapeOf(upload)) }, (_, index) => ({
        ...same,
        scale,
        upload,
        file: upload,
        index,
      })),
    ),
  );
  return [
    ...science.map(
      (frame, t): ObservedFrame => ({
        ...frame,
        star: "target",
        rollDeg: t < rolls[0] ? 0 : (spec.rollDeg ?? 0),
      }),
    ),
    ...references.map((frame): ObservedFrame => ({ ...frame, star: "reference", rollDeg: 0 })),
  ];
}
