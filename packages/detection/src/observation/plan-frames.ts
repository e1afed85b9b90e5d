// Checks that an observation's files fit one another, from their shapes alone.
import {
  type ObservationPlan,
  type ObservationRequest,
  TOO_MANY_ROLLS,
} from "@fluxfloor/contracts";
import { frameCount } from "../frames/user-frames.ts";
import type { Report } from "../instrument/catalogue.ts";

const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);

export function describeImage(shape: number[]): string {
  return shape.slice(-2).join(" × ");
}

/** The frames of each roll. Two files are a roll each, and any other list is halved. */
function splitRolls(shapes: number[][], rollDeg: number | undefined, report: Report): number[] {
  const counts = shapes.map(frameCount);
  const total = sum(counts);
  const rolls = Math.max(...shapes.map((shape) => (shape.length > 3 ? shape[0] : 1)));
  if (rolls > 2) report("science", `has ${rolls} rolls, but ${TOO_MANY_ROLLS}`);
  else if (rolls === 2 && shapes.length > 1) {
    report("science", "lists a file of two rolls beside others. List one file for each roll.");
  } else if (rolls === 2 && rollDeg === undefined) {
    report("rollDeg", "is required, since the science frames come in two rolls.");
  }
  if (rollDeg === undefined || rolls > 2) return [total];
  if (counts.length === 2) return counts;
  let end = 0;
  const ends = counts.map((count) => {
    end += count;
    return end;
  });
  if (counts.length === 1 ? total % 2 === 1 : !ends.includes(total / 2)) {
    const files = counts.length > 1 ? ` in ${counts.length} files` : "";
    report(
      "science",
      `its ${total} frames${files} cannot be halved between two rolls. List two entries, one for each roll. ${counts.length > 2 ? TOO_MANY_ROLLS : ""}`.trim(),
    );
  }
  return [Math.floor(total / 2), Math.ceil(total / 2)];
}

/** `shapeOf` knows every upload that the request names. */
export function planFrames(
  { science, reference = [], rollDeg }: ObservationRequest,
  shapeOf: (digest: string) => number[],
  report: Report,
): ObservationPlan["frames"] {
  const [own, others] = [science, reference].map((digests) => [digests].flat());
  const image = describeImage(shapeOf(own[0]));
  for (const [path, digests] of Object.entries({ science: own, reference: others })) {
    const odd = digests.map((each) => describeImage(shapeOf(each))).find((each) => each !== image);
    if (odd) report(path, `has frames of ${odd}, but the first science frame is ${image}.`);
  }
  const distinct = new Set(own);
  if (others.some((digest) => distinct.has(digest))) {
    report("reference", "holds the science frames themselves, which would subtract any companion.");
  }
  if (rollDeg !== undefined && own.length === 2 && distinct.size === 1) {
    report("science", "gives the same frames for both rolls.");
  }
  return {
    rolls: splitRolls(own.map(shapeOf), rollDeg, report),
    references: sum(others.map((digest) => frameCount(shapeOf(digest)))),
  };
}
