// The roll of each target frame, and where north is. A field that the user gives wins over the WCS.
import type { FrameHeader, ObservationRequest, Sky } from "@fluxfloor/contracts";
import { turnDeg } from "../../instrument/positions.ts";
import { groupBy, nameFiles, type Part } from "./choose-files.ts";
import { type Notes, short } from "./notes.ts";

/** Pointing and a header's rounding differ by less than this, in degrees. */
const SAME_ANGLE = 0.5;
const MORE_ROLLS = "For more rolls, give derotateDeg, with an angle for each frame.";

export interface Rolls {
  /** Of each target frame, as they are listed. The first is 0. */
  rollsDeg: number[];
  sky: Pick<Sky, "northDeg" | "eastDeg"> | null;
}

const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);

/** From over −180° up to 180°. */
function signed(angleDeg: number): number {
  return angleDeg - 360 * Math.ceil((angleDeg - 180) / 360);
}

export function isMirrored({ northDeg = 0, eastDeg = 90 }: Partial<Sky> | FrameHeader): boolean {
  return eastDeg < northDeg;
}

/** How many of the frames belong to the first of two rolls that no header tells apart. */
function firstRollFrames(parts: Part[], path: string, { report }: Notes): number {
  const counted = (key: (part: Part) => string): number[] =>
    [...groupBy(parts, key).values()].map((own) => sum(own.map(({ count }) => count)));
  const entries = counted(({ entry }) => `${entry}`);
  if (entries.length === 2) return entries[0];
  let total = 0;
  const starts = parts.flatMap(({ index, count }) => {
    total += count;
    return index === 0 ? total - count : [];
  });
  if (starts.length === 2) return starts[1];
  if (starts.length === 1 ? total % 2 === 1 : !starts.includes(total / 2)) {
    const files = starts.length > 1 ? ` in ${starts.length} files` : "";
    report(
      path,
      `its ${total} frames${files} cannot be halved between two rolls. List two entries, one for each roll. ${starts.length > 2 ? MORE_ROLLS : ""}`.trim(),
    );
  }
  return Math.floor(total / 2);
}

function checkRollAxes(parts: Part[], rollDeg: number | undefined, { report }: Notes): void {
  const rolls = parts.reduce(
    (most, { summary: { shape } }) => Math.max(most, shape.length > 3 ? shape[0] : 1),
    1,
  );
  const [{ path }] = parts;
  if (rolls > 2) report(path, `has ${rolls} rolls, and rollDeg is for two. ${MORE_ROLLS}`);
  else if (rolls === 2 && parts.length > 1) {
    report(path, "lists a file of two rolls beside others. List one file for each roll.");
  } else if (rolls === 2 && rollDeg === undefined) {
    report("rollDeg", "is required, since the science frames come in two rolls.");
  }
}

/** Null where no frame has a WCS. */
function fromWcs(parts: Part[], isNeeded: boolean, { report }: Notes): Rolls | null {
  const lacking = parts.filter(({ header }) => header.northDeg === undefined);
  const [{ path, header: first, name }] = parts;
  if (lacking.length > 0) {
    if (isNeeded && lacking.length < parts.length) {
      report(
        path,
        `has files with a WCS, and files without one: ${nameFiles(lacking)}. Leave those out, or give derotateDeg.`,
      );
    }
    return null;
  }
  const mirrored = parts.filter(({ header }) => isMirrored(header) !== isMirrored(first));
  if (mirrored.length > 0) {
    report(
      path,
      `has files whose WCS is the mirror image of ${name}'s: ${nameFiles(mirrored)}. Flip them back.`,
    );
  }
  const { northDeg = 0, eastDeg = 0 } = first;
  return {
    rollsDeg: parts.flatMap(({ header, count }) =>
      Array(count).fill(signed(Number(header.northDeg) - northDeg)),
    ),
    sky: { northDeg, eastDeg },
  };
}

function fromRollDeg(parts: Part[], rollDeg: number, wcs: Rolls | null, notes: Notes): Rolls {
  const turned = wcs?.rollsDeg.filter((roll) => Math.abs(roll) > SAME_ANGLE) ?? [];
  const areTwo =
    turned.length > 0 && turned.every((roll) => turnDeg(roll, turned[0]) <= SAME_ANGLE);
  if (wcs && !(areTwo && turnDeg(turned[0], rollDeg) <= SAME_ANGLE)) {
    const said = areTwo
      ? `a roll of ${short(turned[0])}°`
      : turned.length > 0
        ? "more than two rolls"
        : "one roll";
    notes.warn(
      "header-disagrees",
      `rollDeg is ${rollDeg}, but the WCS gives ${said}. rollDeg was used. Leave it out to follow the headers.`,
    );
  }
  if (wcs && areTwo) {
    return {
      ...wcs,
      rollsDeg: wcs.rollsDeg.map((roll) => (Math.abs(roll) > SAME_ANGLE ? rollDeg : 0)),
    };
  }
  const first = firstRollFrames(parts, parts[0].path, notes);
  const length = sum(parts.map(({ count }) => count));
  return {
    rollsDeg: Array.from({ length }, (_, t) => (t < first ? 0 : rollDeg)),
    sky: wcs?.sky ?? null,
  };
}

function fromAngles(parts: Part[], angles: number[], wcs: Rolls | null, notes: Notes): Rolls {
  const frames = sum(parts.map(({ count }) => count));
  if (angles.length !== frames) {
    notes.report(
      "derotateDeg",
      `has ${angles.length} angles, but there are ${frames} science frames. Give one for each.`,
    );
    return { rollsDeg: Array(frames).fill(0), sky: null };
  }
  // Turning a frame by its angle puts north at 90°, and east at 180°.
  const northDeg = signed(90 - angles[0]);
  const rollsDeg = angles.map((angle) => signed(angles[0] - angle));
  // A cube has one WCS for all its frames, so only each header's first frame is compared.
  let t = 0;
  const other = parts.filter(({ header, count }) => {
    t += count;
    return (
      wcs &&
      (isMirrored(header) || turnDeg(Number(header.northDeg), 90 - angles[t - count]) > SAME_ANGLE)
    );
  });
  if (other.length > 0) {
    notes.warn(
      "header-disagrees",
      `derotateDeg puts north or east elsewhere than the WCS does, in ${nameFiles(other)}. derotateDeg was used. Check its sign, or leave it out to follow the headers.`,
    );
  }
  return { rollsDeg, sky: { northDeg, eastDeg: northDeg + 90 } };
}

/** `parts` are the target's, and `angles` those of `derotateDeg`. */
export function frameRolls(
  parts: Part[],
  { rollDeg }: ObservationRequest,
  angles: number[] | undefined,
  notes: Notes,
): Rolls {
  const wcs = fromWcs(parts, rollDeg === undefined && !angles, notes);
  if (angles) {
    if (rollDeg !== undefined)
      notes.report("rollDeg", "gives the rolls a second time. Keep it or derotateDeg.");
    return fromAngles(parts, angles, wcs, notes);
  }
  checkRollAxes(parts, rollDeg, notes);
  if (rollDeg !== undefined) return fromRollDeg(parts, rollDeg, wcs, notes);
  return wcs ?? { rollsDeg: parts.flatMap(({ count }) => Array(count).fill(0)), sky: null };
}
