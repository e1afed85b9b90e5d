// The table of an observation's frames.
import type { FrameRun, ObservationPlan, ObservedFrame, Photons } from "@fluxfloor/contracts";
import { frameCount } from "../frames/user-frames.ts";

export function photonsOf(peakPerFrame: number): Photons {
  return { peakPerFrame: Math.min(peakPerFrame, 1e22), backgroundPerFrame: 0, readNoise: 0 };
}

/** A row for each frame: in time order where there is a clock, and otherwise as they were listed. */
export function expandRuns(runs: FrameRun[]): ObservedFrame[] {
  const table = runs.flatMap(({ rollsDeg, stepHours, index, startHours, ...shared }) =>
    rollsDeg.map((rollDeg, i) => ({
      ...shared,
      rollDeg,
      index: index + i,
      startHours: startHours === null ? null : startHours + i * stepHours,
    })),
  );
  return table.sort((a, b) => (a.startHours ?? 0) - (b.startHours ?? 0));
}

/** A plan of version 0.2 has no table: its frames share one `center`, and come in one or two rolls. */
export function tableOf(
  { runs, spec, frames: { rolls } }: ObservationPlan,
  shapeOf: (digest: string) => number[],
  center: number[],
): ObservedFrame[] {
  if (runs) return expandRuns(runs);
  const { starPeak = 1 } = spec;
  const [scale, photons] = [1 / starPeak, starPeak > 1 ? photonsOf(starPeak) : null];
  const same = { startHours: null, hours: 1, photons, seconds: null, center };
  const [science, references] = [spec.science, spec.reference ?? []].map((digests) =>
    [digests].flat(2).flatMap((upload) =>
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
