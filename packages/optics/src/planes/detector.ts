import type { Position } from "@fluxfloor/contracts";
import type { Operator } from "../fields/operator.ts";
import { fourierMatrix, separable } from "../fields/separable.ts";
import { centredWindow, coordinates, type Offset, type Window } from "../fields/window.ts";
import type { Beam } from "./beam.ts";

/** A square frame with the star on pixel ⌊pixels / 2⌋. */
export interface Detector {
  pixels: number;
  pixelsPerLambdaD: number;
}

/** From a window of the Lyot stop's plane to the frame. */
export function focusOnDetector(beam: Beam, detector: Detector, from: Window): Operator {
  const cyclesPerPixel = beam.cyclesPerLambdaD / detector.pixelsPerLambdaD;
  const frequencies = coordinates(centredWindow(detector.pixels), cyclesPerPixel);
  return separable(fourierMatrix(frequencies, coordinates(from, 1 / beam.diameterPixels), -1));
}

/** 1 where inner ≤ r ≤ outer, else 0. */
export function annularDarkHole(
  { pixels, pixelsPerLambdaD }: Detector,
  { innerLambdaD, outerLambdaD }: { innerLambdaD: number; outerLambdaD: number },
): Uint8Array {
  const { first } = centredWindow(pixels);
  return Uint8Array.from({ length: pixels * pixels }, (_, index) => {
    const [y, x] = [first + Math.floor(index / pixels), first + (index % pixels)];
    // Math.hypot is inexact on whole triples such as 18, 24, 30, which lie on the very edge.
    const radiusLambdaD = Math.sqrt(x * x + y * y) / pixelsPerLambdaD;
    return Number(radiusLambdaD >= innerLambdaD && radiusLambdaD <= outerLambdaD);
  });
}

/** Along +column and +row, in λ/D. */
export function skyOffset({ separation, angleDeg }: Position): Offset {
  const angleRad = (angleDeg * Math.PI) / 180;
  return { x: separation * Math.cos(angleRad), y: separation * Math.sin(angleRad) };
}
