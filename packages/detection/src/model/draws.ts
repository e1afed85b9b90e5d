import type { Instrument, Noise, Series } from "@fluxfloor/contracts";
import { columnRange, type Matrix, rowRange } from "@fluxfloor/linalg";
import { RandomStream } from "../random/stream.ts";
import { amplitudeDeviations, phaseDeviationsNm } from "./noise.ts";
import { type Aberration, aberrationsOf } from "./optics.ts";
import { nearestRows, referenceRows, runStarts, seriesRms } from "./series.ts";

type Draws = Matrix<Float32Array>;

/** How each frame's coefficients are drawn: one for each aberration, in units of its size. */
export interface NoiseProcess {
  seed: number;
  /** Phase first, then amplitude. Modes without error are left out. */
  aberrations: Aberration[];
  correlation: number;
  series: (Series & { starts: Int32Array; references: Int32Array }) | null;
}

/** The aberrations of Gaussian noise, or of the Gaussian with a series' RMS in each mode. */
export function gaussianAberrations(
  noise: Noise,
  { modes }: Instrument,
  series?: Series,
): Aberration[] {
  return [
    ...aberrationsOf("phase", phaseDeviationsNm(noise, modes, series && seriesRms(series))),
    ...aberrationsOf("amplitude", amplitudeDeviations(noise, modes)),
  ];
}

export function noiseProcess(
  { noise, seed, framesPerDataset }: { noise: Noise; seed: number; framesPerDataset: number },
  instrument: Instrument,
  series?: Series,
): NoiseProcess {
  if (noise.kind !== "series") {
    const aberrations = gaussianAberrations(noise, instrument);
    return { seed, aberrations, correlation: noise.correlation ?? 0, series: null };
  }
  if (!series) throw new RangeError(`the series ${noise.series} was not loaded`);
  const aberrations = [
    ...series.nollModes.map((j): Aberration => ({ kind: "phase", mode: j - 1, size: noise.scale })),
    ...aberrationsOf("amplitude", amplitudeDeviations(noise, instrument.modes)),
  ];
  const rows = { starts: runStarts(series, framesPerDataset), references: referenceRows(series) };
  return { seed, aberrations, correlation: 0, series: { ...series, ...rows } };
}

/** u_t = ρ·u_{t−1} + √(1−ρ²)·e_t down the rows, from the row `before`, or from a stationary start. */
function drawChain(stream: RandomStream, rho: number, out: Draws, before?: Draws): void {
  const { rows, cols, stride, data } = out;
  const fresh = Math.sqrt(1 - rho * rho);
  for (let t = 0; t < rows; t++) {
    const start = t * stride;
    for (let j = 0; j < cols; j++) data[start + j] = stream.normal();
    const previous = t > 0 ? data.subarray(start - stride) : before?.data;
    if (rho === 0 || !previous) continue;
    for (let j = 0; j < cols; j++) data[start + j] = rho * previous[j] + fresh * data[start + j];
  }
}

function copyRows(series: Series, rows: Iterable<number>, out: Draws): void {
  [...rows].forEach((row, t) => {
    const coefficients = series.coefficientsNm.subarray(row * out.cols, (row + 1) * out.cols);
    out.data.set(coefficients, t * out.stride);
  });
}

function splitByKind({ aberrations }: NoiseProcess, draws: Draws): [Draws, Draws] {
  const phases = aberrations.filter(({ kind }) => kind === "phase").length;
  return [columnRange(draws, 0, phases), columnRange(draws, phases, draws.cols)];
}

function firstRow(starts: Int32Array, seed: number, dataset: number): number {
  const stream = new RandomStream(seed, dataset, "series-start");
  return starts[Math.floor(stream.uniform() * starts.length)];
}

/** Fills a row for each of a dataset's frames. */
export function drawScience(process: NoiseProcess, dataset: number, out: Draws): void {
  const { seed, correlation, series } = process;
  const [phase, amplitude] = splitByKind(process, out);
  drawChain(new RandomStream(seed, dataset, "amplitude"), correlation, amplitude);
  if (series) {
    const first = firstRow(series.starts, seed, dataset);
    copyRows(
      series,
      Array.from({ length: out.rows }, (_, t) => first + t),
      phase,
    );
  } else drawChain(new RandomStream(seed, dataset, "phase"), correlation, phase);
}

/**
 * Fills a row for each reference frame. The process is the same backwards in time, so they are
 * drawn back from the first science frame, which is then the same with or without them.
 */
export function drawReferences(
  process: NoiseProcess,
  dataset: number,
  science: Draws,
  out: Draws,
): void {
  const { seed, correlation, series } = process;
  const [phase, amplitude] = splitByKind(process, out);
  const [phaseAfter, amplitudeAfter] = splitByKind(process, rowRange(science, 0, 1));
  const stream = new RandomStream(seed, dataset, "reference-amplitude");
  drawChain(stream, correlation, amplitude, amplitudeAfter);
  if (series) {
    const first = firstRow(series.starts, seed, dataset);
    const middle = (series.times[first] + series.times[first + science.rows - 1]) / 2;
    copyRows(series, nearestRows(series.references, series.times, middle, out.rows), phase);
  } else {
    drawChain(new RandomStream(seed, dataset, "reference-phase"), correlation, phase, phaseAfter);
  }
}
