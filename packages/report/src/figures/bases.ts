import type { Angles, Image, Spectrum } from "@fluxfloor/contracts";
import { type Axis, extentOf, linearAxis, logAxis, logExtent } from "../drawing/axes.ts";
import { styleAmong } from "../drawing/colours.ts";
import type { Figure } from "../drawing/figure.ts";
import { drawImages, imageData, largestSize } from "../drawing/images.ts";
import { drawLines, heightsOf, type Line } from "../drawing/lines.ts";
import { fileStem } from "../file-names.ts";
import { formatFlux, formatNumber } from "../numbers.ts";

/** Values against their place, counted from 1. */
function numberedLine(name: string, values: number[], format: (value: number) => string): Line {
  return {
    name,
    points: values.map((y, index) => ({ x: index + 1, y, tip: `${index + 1}: ${format(y)}` })),
  };
}

function countAxis(label: string, lines: Line[]): Axis {
  const [, most] = extentOf(
    lines.map(({ points }) => points.length),
    [1, 1],
  );
  const axis = linearAxis(label, [0, most + 1]);
  return { ...axis, ticks: (count) => axis.ticks(count).filter(Number.isInteger) };
}

/** `names` are those of all the sweep's detectors, which give each its colour. */
export function singularValuesFigure(
  { detector, rank, singularValues }: Spectrum,
  names: string[],
): Figure {
  const lines = [
    { ...numberedLine(detector, singularValues, formatFlux), style: styleAmong(names, detector) },
  ];
  return {
    stem: fileStem("singular-values", detector),
    title: `Singular values of ${detector}`,
    caption: `The response has rank ${rank}, counting values above 10⁻⁶ of the first. A cutoff of m removes the first m modes.`,
    data: () => ({
      columns: ["detector", "mode", "singularValue"],
      rows: singularValues.map((value, index) => [detector, index + 1, value]),
    }),
    draw: (canvas) =>
      drawLines(canvas, {
        x: countAxis("Singular mode", lines),
        y: logAxis("Singular value (contrast)", logExtent(heightsOf(lines))),
        lines,
      }),
  };
}

function scaledToPeak(image: Image): Image {
  const peak = largestSize([image]) || 1;
  return { ...image, values: image.values.map((value) => value && value / peak) };
}

export function singularModesFigure({ detector, modes }: Spectrum): Figure {
  const axis = linearAxis("Intensity ÷ the mode's peak", [-1, 1]);
  return {
    stem: fileStem("singular-modes", detector),
    title: `First singular modes of ${detector}`,
    caption:
      "The patterns of intensity that the projection removes first. The sign of a mode is arbitrary.",
    data: () =>
      imageData(Object.fromEntries(modes.map((image, index) => [`mode${index + 1}`, image]))),
    draw: (canvas) => {
      const panels = modes.map((image, index) => ({
        heading: `Mode ${index + 1}`,
        image: scaledToPeak(image),
      }));
      return drawImages(canvas, panels, { axis, scheme: "burd" }, 155);
    },
  };
}

/** The directions that a detector removes, or keeps, at one cutoff. */
export interface Subspace {
  detector: string;
  cutoff: number;
  part: Angles["subspace"];
}

export interface AnglesTo extends Subspace {
  anglesDeg: number[];
}

function nameOf({ detector, cutoff, part }: Subspace): string {
  return `${part} by ${detector} at cutoff ${cutoff}`;
}

export function anglesFigure(first: Subspace, others: AnglesTo[], names: string[]): Figure {
  const lines = others.map((other) => ({
    ...numberedLine(nameOf(other), other.anglesDeg, (angle) => `${formatNumber(angle)}°`),
    style: {
      ...styleAmong(names, other.detector),
      dash: other.part === "kept" ? "5 3" : undefined,
    },
    hollow: other.part === "kept",
  }));
  return {
    stem: fileStem("principal-angles", first.detector),
    title: `Principal angles to the subspace ${nameOf(first)}`,
    caption:
      "Each line is another subspace. An angle of 0° is a direction that the two share, and one of 90° a direction of one that is orthogonal to all of the other.",
    data: () => ({
      columns: [
        "first",
        "firstCutoff",
        "subspace",
        "second",
        "secondCutoff",
        "secondSubspace",
        "index",
        "angleDeg",
      ],
      rows: others.flatMap(({ detector, cutoff, part, anglesDeg }) =>
        anglesDeg.map((angle, index) => [
          first.detector,
          first.cutoff,
          first.part,
          detector,
          cutoff,
          part,
          index + 1,
          angle,
        ]),
      ),
    }),
    draw: (canvas) =>
      drawLines(canvas, {
        x: countAxis("Principal angle, in rising order", lines),
        y: { ...linearAxis("Angle (degrees)", [-2, 92]), ticks: () => [0, 15, 30, 45, 60, 75, 90] },
        lines,
      }),
  };
}
