// Each frame's values as contrast and as counts, from its unit and its exposure.

import type { FrameHeader, FrameRun, ObservationRequest } from "@fluxfloor/contracts";
import { photonsOf } from "../table.ts";
import { describeGroups, groupBy, type Part } from "./choose-files.ts";
import { type Notes, short } from "./notes.ts";

/** Exposures that differ by less are one length, as a shutter or a header's rounding leaves it. */
const SAME_LENGTH = 0.01;

/** What turns values under `header` into those of a frame like `first`. Undefined where nothing does. */
function factorTo(first: FrameHeader, header: FrameHeader): number | undefined {
  if (first.quantity && header.quantity && first.quantity !== header.quantity) return undefined;
  // A file without a unit is taken to have the other's.
  const [from, to] = [header.isRate ?? first.isRate, first.isRate ?? header.isRate];
  if (from === undefined || (from && to)) return 1;
  const factor = (to ? 1 : Number(first.seconds)) / (from ? 1 : Number(header.seconds));
  if (Number.isFinite(factor)) return factor;
  return from === to ? 1 : undefined;
}

/** One star's frames are brought to the unit and the exposure of its first. */
function factorsOf(parts: Part[], { report, warn }: Notes): number[] {
  const [{ header: first, path }] = parts;
  const factors = parts.map(({ header }) => factorTo(first, header));
  if (factors.includes(undefined)) {
    const units = describeGroups(groupBy(parts, ({ header }) => header.unit));
    report(
      path,
      `has frames in units that their headers cannot convert: ${units}. Save them in one unit.`,
    );
  }
  const isUnequal = ({ header }: Part): boolean =>
    (header.isRate ?? first.isRate) === undefined &&
    Math.abs(Number(header.seconds) / Number(first.seconds) - 1) > SAME_LENGTH;
  if (parts.some(isUnequal)) {
    const lengths = describeGroups(
      groupBy(parts, ({ header }) => (header.seconds ? `${short(header.seconds)} s` : undefined)),
    );
    warn(
      "unequal-exposures",
      `Exposures differ: ${lengths}. No BUNIT says whether the frames are counts or rates, so they were not scaled. If they are counts, set BUNIT to electron or adu.`,
    );
  }
  return factors.map((factor) => factor ?? 1);
}

/** Of the unocculted star's peak pixel, which is `peak` in the frame's own values. */
function countsOf({ isRate, countsPerUnit, seconds }: FrameHeader, peak: number): number {
  // Without a unit, a peak over 1 is taken for counts, and any other for contrast.
  if (isRate === undefined) return peak > 1 ? peak : Number.NaN;
  return peak * Number(countsPerUnit) * (isRate ? Number(seconds) : 1);
}

/** For each part. The reference star is taken to be as bright as the target: the search fits that. */
export function frameScales(
  parts: Part[],
  { starPeak, detectors = [] }: ObservationRequest,
  notes: Notes,
): Pick<FrameRun, "scale" | "photons">[] {
  const stars = groupBy(parts, ({ star }) => star);
  const target = stars.get("target")?.[0].header ?? {};
  const scales = new Map<Part, Pick<FrameRun, "scale" | "photons">>();
  for (const own of stars.values()) {
    const toTarget = factorTo(target, own[0].header) ?? 1;
    factorsOf(own, notes).forEach((factor, i) => {
      const scale = (toTarget * factor) / (starPeak ?? 1);
      const counts =
        starPeak === undefined
          ? Number.NaN
          : countsOf(own[i].header, starPeak / (toTarget * factor));
      scales.set(own[i], { scale, photons: counts > 0 ? photonsOf(counts) : null });
    });
  }
  const unknown = parts.find((part) => part.header.isRate && !scales.get(part)?.photons);
  if (unknown && detectors.some((each) => "prior" in each && each.prior)) {
    const cure = unknown.header.countsPerUnit
      ? "Give starPeak, and EXPTIME in the headers"
      : "Save the frames in electrons";
    notes.warn(
      "photons-unknown",
      `The ${unknown.header.unit} of ${unknown.name} cannot be turned into counts, so the prior has no photon noise. ${cure}.`,
    );
  }
  return parts.map((part) => scales.get(part) as Pick<FrameRun, "scale" | "photons">);
}
