import type { Instrument, NoisePart, Plan } from "@fluxfloor/contracts";
import { columnRange, rowRange, zerosSingle } from "@fluxfloor/linalg";
import { type Loader, pinned } from "../instrument/loader.ts";
import type { Aberration } from "../instrument/optics.ts";
import { drawChains } from "./gaussian.ts";
import { amplitudeAberrations, loadedModes } from "./noise.ts";
import { sourceOf } from "./registry.ts";
import type { Draws } from "./source.ts";
import { visitOf } from "./visit.ts";
import { drawVisit, type VisitNoise, visitNoise } from "./visit-noise.ts";

/** How each frame's coefficients are drawn: one for each aberration, in units of its size. */
export interface NoiseProcess {
  kind: NoisePart["kind"];
  seed: number;
  /** Without a clock, phase first and then amplitude. Modes without error are left out. */
  aberrations: Aberration[];
  /** What the kind's source needs to draw the phases. */
  data: unknown;
  /** Of the amplitude errors, which are Gaussian whatever the kind. */
  correlation: number;
  /** With a clock: how the error runs through the visit. The other fields then draw one instant. */
  visit?: VisitNoise;
}

export function noiseProcess(plan: Plan, instrument: Instrument, load: Loader): NoiseProcess {
  const noise = pinned(plan, plan.spec.noise);
  const { seed } = plan.spec;
  if (plan.spec.visit || noise.kind === "sum") {
    const visit = visitNoise(noise, visitOf(plan), instrument, load);
    return {
      kind: "flat",
      seed,
      aberrations: visit.aberrations,
      data: { correlation: 0 },
      correlation: 0,
      visit,
    };
  }
  const context = { ...loadedModes(instrument, load), plan, load };
  const { aberrations, data } = sourceOf(noise).compile(noise, context);
  return {
    kind: noise.kind,
    seed,
    aberrations: [...aberrations, ...amplitudeAberrations(noise, instrument.modes)],
    data,
    correlation: "correlation" in noise ? (noise.correlation ?? 0) : 0,
  };
}

/** Fills a row for each of a dataset's frames. Without a clock the reference star's are apart. */
export function drawDataset(
  process: NoiseProcess,
  dataset: number,
  target: Draws,
  reference = rowRange(target, 0, 0),
): void {
  const { seed, aberrations, correlation, data } = process;
  if (process.visit) {
    drawVisit(process.visit, { seed, dataset }, target);
    return;
  }
  const phases = aberrations.filter(({ kind }) => kind === "phase").length;
  const columns = (from: number, to: number): Draws[] =>
    [target, reference].map((draws) => columnRange(draws, from, to));
  drawChains("amplitude", correlation, { seed, dataset }, columns(phases, target.cols));
  sourceOf(process).draw(data, { seed, dataset }, columns(0, phases));
}

/**
 * The draws of the first frame of each of some datasets. In a visit they are of an instant
 * at which each mode has its RMS over the visit.
 */
export function drawFirstFrames(process: NoiseProcess, first: number, datasets: number): Draws {
  const draws = zerosSingle(datasets, process.aberrations.length);
  const instant = { ...process, visit: undefined };
  for (let d = 0; d < datasets; d++) drawDataset(instant, first + d, rowRange(draws, d, d + 1));
  return draws;
}
