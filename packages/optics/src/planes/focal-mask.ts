import { transpose } from "@fluxfloor/linalg";
import { bandLimitedInterpolation } from "../fields/chebyshev.ts";
import { asComplex, type ComplexMatrix } from "../fields/complex-matrix.ts";
import { chain, type Operator, screen } from "../fields/operator.ts";
import { fourierMatrix, separable } from "../fields/separable.ts";
import { coordinates, type Offset, type Window } from "../fields/window.ts";
import type { Beam } from "./beam.ts";

/** A mask that is clear outside its window. */
export interface FocalMask {
  window: Window;
  /** transmission − 1. */
  departure: ComplexMatrix;
  stepLambdaD: number;
  /** Where on the sky its centre lies, along the detector's axes. */
  offsetLambdaD: Offset;
}

/**
 * What the mask changes in the beam. The focal field is smooth over so small a mask, so it is
 * computed at a few nodes and interpolated to the mask's samples.
 */
export interface Occulter {
  /** The vertical and the horizontal factor of the transform from a pupil window to the nodes. */
  focus(from: Window): [ComplexMatrix, ComplexMatrix];
  /** From the field at the nodes to the mask's change in it, weighted for the transform back. */
  change: Operator;
}

export function occulter(beam: Beam, mask: FocalMask): Occulter {
  const stepCycles = mask.stepLambdaD * beam.cyclesPerLambdaD;
  const { nodes, weights } = bandLimitedInterpolation(
    coordinates(mask.window, stepCycles),
    beam.grid.size / 2 / beam.diameterPixels,
  );
  const gathering = transpose(weights);
  gathering.data.set(gathering.data.map((weight) => (weight * stepCycles) / beam.diameterPixels));
  // The transform to the mask has the opposite sign to the detector's, so its plane is inverted.
  const axis = (from: Window, offsetLambdaD: number): ComplexMatrix =>
    fourierMatrix(
      nodes.map((node) => node - offsetLambdaD * beam.cyclesPerLambdaD),
      coordinates(from, 1 / beam.diameterPixels),
      1,
    );
  return {
    focus: (from) => [axis(from, mask.offsetLambdaD.y), axis(from, mask.offsetLambdaD.x)],
    change: chain(
      separable(asComplex(weights)),
      screen(mask.departure),
      separable(asComplex(gathering)),
    ),
  };
}
