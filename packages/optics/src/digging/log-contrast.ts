import type { Matrix } from "@fluxfloor/linalg";
import { backPropagate, type Coronagraph, reflect } from "../coronagraph.ts";
import {
  accumulate,
  addScaled,
  type ComplexMatrix,
  complexZeros,
} from "../fields/complex-matrix.ts";
import { flatCommands, type MirrorCommands } from "../planes/mirror.ts";
import { observeStar } from "../star.ts";

interface LogContrast {
  value: number;
  gradient: MirrorCommands;
}

/** Turning a field E by dφ changes it by i·E·dφ, so the gradient by phase is Im(g·E*). */
function byPhase(byField: ComplexMatrix, { re, im }: ComplexMatrix): Matrix {
  const data = new Float64Array(re.data.length);
  for (let i = 0; i < data.length; i++) {
    data[i] = byField.im.data[i] * re.data[i] - byField.re.data[i] * im.data[i];
  }
  return { ...re, data };
}

/**
 * The logarithm of the mean contrast, and its gradient per nm of each actuator. The unocculted
 * peak is differentiated too, so a dig gains nothing by dimming the whole image.
 */
export function logContrast(coronagraph: Coronagraph, commands: MirrorCommands): LogContrast {
  const { darkHole, detector } = coronagraph.design;
  const reflections = reflect(coronagraph, commands);
  const star = observeStar(coronagraph, reflections);
  const { wave, peakIndex, peakIntensity, contrast } = star;
  const energy = contrast * peakIntensity * darkHole.reduce((sum, inside) => sum + inside, 0);
  const [byOcculted, byUnocculted] = [complexZeros(detector.pixels), complexZeros(detector.pixels)];
  for (const part of ["re", "im"] as const) {
    byOcculted[part].data.set(
      star.occulted[part].data.map((e, i) => (2 * darkHole[i] * e) / energy),
    );
    byUnocculted[part].data[peakIndex] =
      (-2 * star.unocculted[part].data[peakIndex]) / peakIntensity;
  }
  const back = backPropagate(coronagraph, reflections, byOcculted, byUnocculted);
  const afterSecondMirror = accumulate(wave.scattered, wave.beforeSecondMirror);
  const [first, second] = coronagraph.phases;
  return {
    value: Math.log(contrast),
    gradient: [
      first.commandGradient(byPhase(back.byFirstField, wave.afterFirstMirror)),
      second.commandGradient(byPhase(back.byScatteredField, afterSecondMirror)),
    ],
  };
}

/** The same for the weighted mean of some channels' contrasts. */
export function logBandContrast(
  coronagraphs: Coronagraph[],
  weights: number[],
  commands: MirrorCommands,
): LogContrast {
  const channels = coronagraphs.map((coronagraph) => logContrast(coronagraph, commands));
  if (channels.length === 1) return channels[0];
  const parts = channels.map(({ value }, k) => weights[k] * Math.exp(value));
  const contrast = parts.reduce((sum, part) => sum + part);
  const gradient = flatCommands(commands[0].rows);
  for (const [k, channel] of channels.entries()) {
    for (const [mirror, { data }] of gradient.entries()) {
      addScaled(data, channel.gradient[mirror].data, parts[k] / contrast);
    }
  }
  return { value: Math.log(contrast), gradient };
}
