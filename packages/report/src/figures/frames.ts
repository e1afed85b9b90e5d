import type { InstrumentImages } from "@fluxfloor/client";
import type { ExampleFrames, InstrumentDocument, ResponseCheck } from "@fluxfloor/contracts";
import { linearAxis } from "../drawing/axes.ts";
import type { Canvas, Figure } from "../drawing/figure.ts";
import {
  contrastScale,
  drawImages,
  drawScaledApart,
  imageData,
  largestSize,
  positionRings,
} from "../drawing/images.ts";
import { fileStem } from "../file-names.ts";
import { formatFlux, formatNumber, formatPosition } from "../numbers.ts";

export function exampleFramesFigure(frames: ExampleFrames): Figure {
  const { nominal, aberrated, withCompanion } = frames;
  const draw = (canvas: Canvas): SVGElement =>
    drawImages(
      canvas,
      [
        { heading: "Nominal", image: nominal },
        { heading: "With wavefront error", image: aberrated },
        {
          heading: "With a companion too",
          image: withCompanion,
          overlay: positionRings([frames], 13),
        },
      ],
      contrastScale([nominal, aberrated, withCompanion]),
    );
  return {
    stem: "example-frames",
    title: "Example frames",
    caption: `The dark hole as dug, then one frame of this sweep's wavefront error, then the same frame with a companion of ${formatFlux(frames.fluxRatio)} in the ring at ${formatPosition(frames)}.`,
    data: () => imageData({ nominal, aberrated, withCompanion }),
    draw,
  };
}

export function responseCheckFigure({
  totalRmsNm,
  actual,
  linear,
  quadratic,
}: ResponseCheck): Figure {
  const panels = Object.entries({ Linear: linear, Quadratic: quadratic }).flatMap(
    ([name, response]) => [
      { heading: "True error", image: actual },
      {
        heading: `${name}: overlap ${response.overlap.toFixed(4).replace("-", "−")}`,
        image: response.prediction,
      },
      { heading: `True less ${name.toLowerCase()}`, image: response.difference },
    ],
  );
  const reach = largestSize([actual]);
  const axis = linearAxis("Change of intensity (contrast)", [-reach, reach]);
  return {
    stem: "response-check",
    title: "Response check",
    caption: `The true change of intensity in one frame of ${formatNumber(totalRmsNm)} nm RMS without overall piston, beside what the linear and the quadratic response predict, all on one colour scale. An overlap of 1 means the same pattern, and 0 an unrelated one.`,
    data: () =>
      imageData({
        actual,
        linear: linear.prediction,
        linearDifference: linear.difference,
        quadratic: quadratic.prediction,
        quadraticDifference: quadratic.difference,
      }),
    draw: (canvas) => {
      // A row for each response, or on a narrow screen a column.
      const wide = canvas.width >= 600;
      const ordered = wide ? panels : [0, 3, 1, 4, 2, 5].map((at) => panels[at]);
      const least = Math.floor(canvas.width / (wide ? 3 : 2));
      return drawImages(canvas, ordered, { axis, scheme: "burd" }, least);
    },
  };
}

export function darkHoleFigure(
  instrument: InstrumentDocument,
  { frame, darkHole }: InstrumentImages,
): Figure {
  const { name, positions } = instrument;
  return {
    stem: fileStem("dark-hole", name),
    title: `Dark hole of ${name}`,
    caption: `Starlight with no wavefront error. Rings mark the ${positions.length} positions that have a PSF. Angles turn from +column (x) towards +row (y).`,
    data: () => imageData({ frame, darkHole }),
    draw: (canvas) =>
      drawScaledApart(canvas, [
        [{ heading: "Whole frame", image: frame }, contrastScale([frame])],
        [
          {
            heading: "Dark hole and PSF positions",
            image: darkHole,
            overlay: positionRings(positions, 3),
          },
          contrastScale([darkHole]),
        ],
      ]),
  };
}
