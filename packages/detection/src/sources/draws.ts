import type { Instrument, Noise, Plan } from "@fluxfloor/contracts";
import { columnRange, rowRange, zerosSingle } from "@fluxfloor/linalg";
import { type Loader, pinned } from "../instrument/loader.ts";
import type { Aberration } from "../instrument/optics.ts";
import { drawChains } from "./gaussian.ts";
import { amplitudeAberrations, loadedModes } from "./noise.ts";
import { sourceOf } from "./registry.ts";
import type { Draws } from "./source.ts";

/** How each frame's coefficients are drawn: one for each aberration, in units of its size. */
export interface NoiseProcess {
  kind: Noise["kind"];
  seed: number;
  /** Phase first, then amplitude. Modes without error are left out. */
  aberrations: Aberration[];
  /** What the kind's source needs to draw the phases. */
  data: unknown;
  /** Of the amplitude errors, which are Gaussian whatever the kind. */
  correlation: number;
}

export function noiseProcess(plan: Plan, instrument: Instrument, load: Loader): NoiseProcess {
  const noise = pinned(plan, plan.spec.noise);
  const context = { ...loadedModes(instrument, load), plan, load };
  const { aberrations, data } = sourceOf(noise).compile(noise, context);
  return {
    kind: noise.kind,
    seed: plan.spec.seed,
    aberrations: [...aberrations, ...amplitudeAberrations(noise, instrument.modes)],
    data,
    correlation: "correlation" in noise ? (noise.correlation ?? 0) : 0,
  };
}

/** Fills a row for each of a dataset's frames. The target's do not depend on the reference's. */
export function drawDataset(
  process: NoiseProcess,
  dataset: number,
  target: Draws,
  reference = rowRange(target, 0, 0),
): void {
  const { seed, aberrations, correlation, data } = process;
  const phases = aberrations.filter(({ kind }) => kind === "phase").length;
  const columns = (from: number, to: number): Draws[] =>
    [target, reference].map((draws) => columnRange(draws, from, to));
  drawChains("amplitude", correlation, { seed, dataset }, columns(phases, target.cols));
  sourceOf(process).draw(data, { seed, dataset }, columns(0, phases));
}

/** The draws of the first frame of each of some datasets. */
export function drawFirstFrames(process: NoiseProcess, first: number, datasets: number): Draws {
  const draws = zerosSingle(datasets, process.aberrations.length);
  for (let d = 0; d < datasets; d++) drawDataset(process, first + d, rowRange(draws, d, d + 1));
  return draws;
}
