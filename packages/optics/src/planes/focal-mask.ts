import { transpose } from "@fluxfloor/linalg";
import { bandLimitedInterpolation } from "../fields/chebyshev.ts";
import { asComplex, type ComplexMatrix, complexZeros } from "../fields/complex-matrix.ts";
import { chain, type Operator, screen } from "../fields/operator.ts";
import { fourierMatrix, separable } from "../fields/separable.ts";
import {
  centredWindow,
  coordinates,
  NO_OFFSET,
  type Offset,
  type Window,
} from "../fields/window.ts";
import { drawAperture } from "./aperture.ts";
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

const SAMPLES_PER_RADIUS = 64;
const COARSEST_STEP_LAMBDA_D = 1 / 16;

/** An opaque disc with a grey edge, on the axis. */
export function opaqueSpot(radiusLambdaD: number): FocalMask {
  const stepLambdaD = Math.min(radiusLambdaD / SAMPLES_PER_RADIUS, COARSEST_STEP_LAMBDA_D);
  const outerRadius = { x: radiusLambdaD, y: radiusLambdaD };
  const disc = { outerRadius, innerRadius: { x: 0, y: 0 }, strutWidth: 0, struts: [] };
  const { window, transmission: covered } = drawAperture(disc, stepLambdaD, NO_OFFSET);
  const departure = asComplex({ ...covered, data: covered.data.map((share) => -share) });
  return { window, departure, stepLambdaD, offsetLambdaD: NO_OFFSET };
}

/** A mask that changes nothing. */
export function clearMask(): FocalMask {
  return {
    window: centredWindow(1),
    departure: complexZeros(1),
    stepLambdaD: COARSEST_STEP_LAMBDA_D,
    offsetLambdaD: NO_OFFSET,
  };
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
