import { gemm, type Matrix, multiply, tabulate, zeros } from "@fluxfloor/linalg";
import { type Offset, overlap, type Window, windowBetween } from "../fields/window.ts";
import type { Beam } from "./beam.ts";
import type { Influence, Profile } from "./influence.ts";

/** For the first mirror and the second, actuators × actuators: the commanded heights in nm. */
export type MirrorCommands = [Matrix, Matrix];

export function flatCommands(actuators: number): MirrorCommands {
  return [zeros(actuators, actuators), zeros(actuators, actuators)];
}

/** A square array of actuators, centred on the axis but for its offset. */
export interface Mirror {
  actuators: number;
  pitchMm: number;
  influence: Influence;
  offsetMm: Offset;
}

/** The phase 4π·surface/λ that a mirror adds, on one window. */
export interface MirrorPhase {
  phaseRad(commandNm: Matrix): Matrix;
  /** The transpose of `phaseRad`: a gradient by pixel phase becomes one by command. */
  commandGradient(phaseGradient: Matrix): Matrix;
}

/** The part of the grid outside which the mirror is flat, whatever its command. */
export function mirrorWindow(beam: Beam, mirror: Mirror): Window {
  const { actuators, pitchMm, influence, offsetMm } = mirror;
  const reachMm =
    ((actuators - 1) / 2 + influence.reachPitches) * pitchMm +
    Math.max(Math.abs(offsetMm.x), Math.abs(offsetMm.y));
  return overlap(beam.grid, windowBetween(-reachMm / beam.pixelMm, reachMm / beam.pixelMm));
}

export function mirrorPhase(beam: Beam, mirror: Mirror, window: Window): MirrorPhase {
  const { actuators, pitchMm, influence, offsetMm } = mirror;
  const sample = (profile: Profile, shiftMm: number): Matrix =>
    tabulate(window.size, actuators, (pixel, actuator) => {
      const pitches = ((window.first + pixel) * beam.pixelMm - shiftMm) / pitchMm;
      return profile(pitches - (actuator - (actuators - 1) / 2));
    });
  const terms = influence.terms.map(({ vertical, horizontal }) => ({
    down: sample(vertical, offsetMm.y),
    across: sample(horizontal, offsetMm.x),
  }));
  const adding = { alpha: (4 * Math.PI) / beam.wavelengthNm, beta: 1 };
  return {
    phaseRad(commandNm: Matrix): Matrix {
      const phase = zeros(window.size, window.size);
      for (const { down, across } of terms) {
        gemm(multiply(down, commandNm), across, phase, { ...adding, transposeB: true });
      }
      return phase;
    },
    commandGradient(phaseGradient: Matrix): Matrix {
      const gradient = zeros(actuators, actuators);
      for (const { down, across } of terms) {
        gemm(down, multiply(phaseGradient, across), gradient, { ...adding, transposeA: true });
      }
      return gradient;
    },
  };
}
