import type { Design } from "./design.ts";
import {
  accumulate,
  asComplex,
  type ComplexMatrix,
  complexProduct,
  conjugateTranspose,
  phasors,
} from "./fields/complex-matrix.ts";
import { chain, type Operator, reframe, screen } from "./fields/operator.ts";
import { separable } from "./fields/separable.ts";
import { focusOnDetector } from "./planes/detector.ts";
import { occulter } from "./planes/focal-mask.ts";
import { fresnelMatrix } from "./planes/fresnel.ts";
import {
  type MirrorCommands,
  type MirrorPhase,
  mirrorPhase,
  mirrorWindow,
} from "./planes/mirror.ts";

/**
 * The steps that no mirror command changes. Past the second mirror the light is held as two parts:
 * the direct field, which a flat mirror would return to the pupil plane unchanged, and the field
 * scattered by exp(iφ) − 1, which is zero off the actuators. So neither fills the padded grid.
 */
export interface Coronagraph {
  design: Design;
  phases: [MirrorPhase, MirrorPhase];
  toSecondMirror: Operator;
  direct: Route;
  scattered: Route;
  /** From the mask's nodes to the mask's change in the field at the Lyot stop. */
  occult: Operator;
  /** Through the Lyot stop to the detector. */
  detect: Operator;
}

interface Route {
  toMask: Operator;
  toStop: Operator;
}

export function assemble(design: Design): Coronagraph {
  const { beam, pupil, mirrors, mirrorGapMm, lyotStop } = design;
  const second = mirrorWindow(beam, mirrors[1]);
  const { focus, change } = occulter(beam, design.focalMask);
  const backToGrid = fresnelMatrix(beam, -mirrorGapMm, second, beam.grid);
  const [down, across] = focus(beam.grid).map((axis) => complexProduct(axis, backToGrid));
  const [stopDown, stopAcross] = focus(lyotStop.window).map(conjugateTranspose);
  return {
    design,
    phases: [mirrorPhase(beam, mirrors[0], pupil.window), mirrorPhase(beam, mirrors[1], second)],
    toSecondMirror: separable(fresnelMatrix(beam, mirrorGapMm, pupil.window, second)),
    direct: {
      toMask: separable(...focus(pupil.window)),
      toStop: reframe(pupil.window, lyotStop.window),
    },
    scattered: {
      toMask: separable(down, across),
      toStop: separable(fresnelMatrix(beam, -mirrorGapMm, second, lyotStop.window)),
    },
    occult: chain(change, separable(stopDown, stopAcross)),
    detect: chain(
      screen(asComplex(lyotStop.transmission)),
      focusOnDetector(beam, design.detector, lyotStop.window),
    ),
  };
}

/** What the mirrors multiply the light by, under one pair of commands. */
export interface Reflections {
  /** pupil·exp(iφ₁). */
  first: Operator;
  /** exp(iφ₂) − 1. */
  scatter: Operator;
}

export function reflect({ design, phases }: Coronagraph, commands: MirrorCommands): Reflections {
  const [first, second] = phases.map((mirror, k) => phasors(mirror.phaseRad(commands[k])));
  for (let i = 0; i < second.re.data.length; i++) second.re.data[i] -= 1;
  return {
    first: screen(screen(first).forward(asComplex(design.pupil.transmission))),
    scatter: screen(second),
  };
}

/** One wave at each plane, in buffers that the next wave through this coronagraph overwrites. */
export interface Wave {
  afterFirstMirror: ComplexMatrix;
  beforeSecondMirror: ComplexMatrix;
  scattered: ComplexMatrix;
  /** Before the Lyot stop, as it would be without the mask. */
  unocculted: ComplexMatrix;
  /** Before the Lyot stop. */
  occulted: ComplexMatrix;
}

/** Carries a field on the pupil's window as far as the Lyot stop. */
export function propagate(
  coronagraph: Coronagraph,
  reflections: Reflections,
  entrance: ComplexMatrix,
): Wave {
  const afterFirstMirror = reflections.first.forward(entrance);
  const beforeSecondMirror = coronagraph.toSecondMirror.forward(afterFirstMirror);
  const scattered = reflections.scatter.forward(beforeSecondMirror);
  const bothParts = (step: keyof Route): ComplexMatrix =>
    accumulate(
      coronagraph.direct[step].forward(afterFirstMirror),
      coronagraph.scattered[step].forward(scattered),
    );
  const unocculted = bothParts("toStop");
  const occulted = accumulate(coronagraph.occult.forward(bothParts("toMask")), unocculted);
  return { afterFirstMirror, beforeSecondMirror, scattered, unocculted, occulted };
}

/** Gradients of a real function, by the fields that leave the first mirror and the second. */
export interface MirrorGradients {
  byFirstField: ComplexMatrix;
  byScatteredField: ComplexMatrix;
}

/** The adjoint of `propagate` and `detect`, from gradients by the two fields on the detector. */
export function backPropagate(
  coronagraph: Coronagraph,
  reflections: Reflections,
  byOcculted: ComplexMatrix,
  byUnocculted: ComplexMatrix,
): MirrorGradients {
  const { detect, occult, direct, scattered, toSecondMirror } = coronagraph;
  const atMask = occult.adjoint(detect.adjoint(byOcculted));
  const atStop = detect.adjoint(accumulate(structuredClone(byOcculted), byUnocculted));
  const along = ({ toMask, toStop }: Route): ComplexMatrix =>
    accumulate(toMask.adjoint(atMask), toStop.adjoint(atStop));
  const byScatteredField = along(scattered);
  const viaSecond = toSecondMirror.adjoint(reflections.scatter.adjoint(byScatteredField));
  return { byFirstField: accumulate(along(direct), viaSecond), byScatteredField };
}
