import type { Instrument, Noise, Spec } from "@fluxfloor/contracts";
import { columnRange, rowRange } from "@fluxfloor/linalg";
import type { Loader } from "../instrument/loader.ts";
import type { Aberration } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import { drawChain } from "./gaussian.ts";
import { amplitudeAberrations, loadedModes } from "./noise.ts";
import { sourceOf } from "./registry.ts";
import type { Draws, Timing } from "./source.ts";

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

/** The sweep's series, if any, is named by digest. */
export function noiseProcess(
  sweep: Spec & Timing,
  instrument: Instrument,
  load: Loader,
): NoiseProcess {
  const { noise, seed } = sweep;
  const context = { ...loadedModes(instrument, load), sweep, load };
  const { aberrations, data } = sourceOf(noise).compile(noise, context);
  return {
    kind: noise.kind,
    seed,
    aberrations: [...aberrations, ...amplitudeAberrations(noise, instrument.modes)],
    data,
    correlation: "correlation" in noise ? (noise.correlation ?? 0) : 0,
  };
}

function splitByKind({ aberrations }: NoiseProcess, draws: Draws): [Draws, Draws] {
  const phases = aberrations.filter(({ kind }) => kind === "phase").length;
  return [columnRange(draws, 0, phases), columnRange(draws, phases, draws.cols)];
}

/** Fills a row for each of a dataset's frames. */
export function drawScience(process: NoiseProcess, dataset: number, out: Draws): void {
  const { seed, correlation, data } = process;
  const [phase, amplitude] = splitByKind(process, out);
  drawChain(new RandomStream(seed, dataset, "amplitude"), correlation, amplitude);
  sourceOf(process).draw(data, { seed, dataset }, phase);
}

/** Fills a row for each reference frame. The science frames are the same with or without them. */
export function drawReferences(
  process: NoiseProcess,
  dataset: number,
  science: Draws,
  out: Draws,
): void {
  const { seed, correlation, data } = process;
  const [phase, amplitude] = splitByKind(process, out);
  const [phaseAfter, amplitudeAfter] = splitByKind(process, science);
  const stream = new RandomStream(seed, dataset, "reference-amplitude");
  drawChain(stream, correlation, amplitude, rowRange(amplitudeAfter, 0, 1));
  sourceOf(process).drawReferences(data, { seed, dataset }, phaseAfter, phase);
}
