// The wavefront error of a visit with a clock. Its parts are summed before they are propagated.
import {
  type Instrument,
  type Noise,
  type NoisePart,
  partsIn,
  type Visit,
} from "@fluxfloor/contracts";
import { type Matrix, row, zeros } from "@fluxfloor/linalg";
import type { Loader } from "../instrument/loader.ts";
import { type Aberration, opticsOf, pixelsOf, squaredSensitivity } from "../instrument/optics.ts";
import { RandomStream } from "../math/random/stream.ts";
import {
  type Clock,
  type ClockSampler,
  clockSampler,
  drawMeans,
  frameStatistics,
} from "./clocks.ts";
import { aberrationsIn, loadedModes } from "./noise.ts";
import { clockOf } from "./parts.ts";
import { seriesFrames } from "./series-frames.ts";
import type { DrawKey, Draws } from "./source.ts";

/** A flicker below this share of a frame mean's variance is left out. A fast part's never is. */
const LEAST_FLICKER = 1e-3;
const RANKING_PIXELS = 400;

/** One aberration of one part. */
interface Share {
  /** Its place among the visit's aberrations, and its size in units of theirs. */
  column: number;
  size: number;
  /** Tells its random streams apart, whatever the other parts and modes are. */
  variant: number;
}

export interface DrawnPart {
  /** By rising column. */
  shares: Share[];
  /** Null for a series. */
  clock: Clock | null;
  /** Of a series: each share's own history, which a dataset multiplies by a random sign. */
  sampler: ClockSampler | { histories: Float64Array[] };
  /** f^¼ in each frame, by which a fresh draw is scaled. Null where it is left out. */
  flicker: Float64Array | null;
}

/** The matrices have a row for each frame and a column for each aberration, in units of its size². */
export interface VisitNoise {
  /** A series' come first, then the brightest. Each has the size of its RMS over the visit. */
  aberrations: Aberration[];
  parts: DrawnPart[];
  meanSquare: Matrix;
  /** What the draws, those of flicker too, lack of that on average. */
  halo: Matrix;
}

/** A part before its aberrations have their columns. Each comes with its frames' squares, in nm². */
interface Source extends Pick<DrawnPart, "clock" | "flicker"> {
  terms: {
    aberration: Aberration;
    meanSquare: Float64Array;
    halo: Float64Array;
    history?: Float64Array;
  }[];
}

function gaussianPart(part: NoisePart, visit: Visit, aberrations: Aberration[]): Source {
  const clock = clockOf(part, visit);
  const { kernel, meanSquare, flicker: f } = frameStatistics(clock, visit);
  const flickers = f.some((each, t) => each > LEAST_FLICKER * row(kernel, t)[t]);
  const flicker = flickers ? f.map((each) => each ** 0.25) : null;
  const halo = meanSquare.map((mean, t) => mean - row(kernel, t)[t] - (flicker?.[t] ?? 0) ** 2);
  const terms = aberrations.map((aberration) => {
    const scaled = (squares: Float64Array): Float64Array =>
      squares.map((each) => each * aberration.size ** 2);
    return { aberration, meanSquare: scaled(meanSquare), halo: scaled(halo) };
  });
  return { clock, flicker, terms };
}

function seriesPart(
  { series, timeUnit = "h", scale, onlyModes }: Extract<NoisePart, { kind: "series" }>,
  visit: Visit,
  load: Loader,
): Source {
  const table = load.series(series);
  const { means, variances } = seriesFrames(table, timeUnit, visit);
  const terms = table.nollModes.flatMap((j, i) => {
    const [history, halo] = [row(means, i), row(variances, i).map((each) => each * scale ** 2)];
    const meanSquare = halo.map((variance, t) => variance + (scale * history[t]) ** 2);
    const isOn = (onlyModes?.includes(j) ?? true) && meanSquare.some((square) => square > 0);
    const aberration: Aberration = { kind: "phase", mode: j - 1, size: scale };
    return isOn ? { aberration, meanSquare, halo, history } : [];
  });
  return { clock: null, flicker: null, terms };
}

function keyOf({ kind, mode }: Aberration): number {
  return 2 * mode + (kind === "phase" ? 0 : 1);
}

/** Every part's aberrations, each once, in the order of `VisitNoise`. */
function mergeAberrations(sources: Source[], visit: Visit, instrument: Instrument): Aberration[] {
  const hours = visit.reduce((sum, frame) => sum + frame.hours, 0);
  const merged = new Map<number, Aberration>();
  for (const { aberration, meanSquare } of sources.flatMap(({ terms }) => terms)) {
    const rms = Math.sqrt(
      meanSquare.reduce((sum, square, t) => sum + square * visit[t].hours, 0) / hours,
    );
    const size = Math.hypot(rms, merged.get(keyOf(aberration))?.size ?? 0);
    merged.set(keyOf(aberration), { ...aberration, size });
  }
  const all = [...merged.values()];
  // A sample of the pixels is enough to rank the modes.
  const pixels = pixelsOf(instrument, "dark-hole");
  const sample = pixels.filter((_, p) => p % Math.ceil(pixels.length / RANKING_PIXELS) === 0);
  const squares = squaredSensitivity(opticsOf(instrument, sample, all));
  const light = all.map((_, j) => row(squares, j).reduce((a, b) => a + b));
  const ofSeries = new Set(
    sources.flatMap(({ clock, terms }) =>
      clock ? [] : terms.map(({ aberration }) => keyOf(aberration)),
    ),
  );
  const rank = (j: number): number => (ofSeries.has(keyOf(all[j])) ? 0 : 1);
  return [...all.keys()]
    .sort((a, b) => rank(a) - rank(b) || light[b] - light[a])
    .map((j) => all[j]);
}

/** For noise whose series is named by digest. */
export function visitNoise(
  noise: Noise,
  visit: Visit,
  instrument: Instrument,
  load: Loader,
): VisitNoise {
  const sources = partsIn(noise).map((part) =>
    part.kind === "series"
      ? seriesPart(part, visit, load)
      : gaussianPart(part, visit, aberrationsIn(part, loadedModes(instrument, load))),
  );
  const aberrations = mergeAberrations(sources, visit, instrument);
  const columns = new Map(aberrations.map((each, column) => [keyOf(each), column]));
  const [meanSquare, halo] = [0, 1].map(() => zeros(visit.length, aberrations.length));
  const parts = sources.map(({ clock, flicker, terms }, index): DrawnPart => {
    const placed = terms
      .map((term) => ({ ...term, column: columns.get(keyOf(term.aberration)) ?? 0 }))
      .sort((a, b) => a.column - b.column);
    const shares = placed.map(({ aberration, column, ...own }) => {
      const { size } = aberrations[column];
      for (let t = 0; t < visit.length; t++) {
        meanSquare.data[t * meanSquare.stride + column] += own.meanSquare[t] / size ** 2;
        halo.data[t * halo.stride + column] += own.halo[t] / size ** 2;
      }
      return { column, size: aberration.size / size, variant: (index << 24) + keyOf(aberration) };
    });
    const sampler = clock
      ? clockSampler(clock, visit)
      : { histories: placed.flatMap(({ history }) => (history ? [history] : [])) };
    return { shares, clock, sampler, flicker };
  });
  return { aberrations, parts, meanSquare, halo };
}

/** z̄: fills a row for each frame. `out` may have fewer columns than there are aberrations. */
export function drawVisit({ parts }: VisitNoise, { seed, dataset }: DrawKey, out: Draws): void {
  const { rows, cols, stride, data } = out;
  const means = new Float64Array(rows);
  for (let t = 0; t < rows; t++) data.fill(0, t * stride, t * stride + cols);
  for (const { shares, sampler } of parts) {
    for (let i = 0; i < shares.length && shares[i].column < cols; i++) {
      const { column, size, variant } = shares[i];
      const stream = new RandomStream(seed, dataset, "visit-phase", variant);
      let factor = size;
      if ("histories" in sampler) {
        means.set(sampler.histories[i]);
        factor *= stream.bits() < 0 ? -1 : 1;
      } else drawMeans(sampler, stream, means);
      for (let t = 0; t < rows; t++) data[t * stride + column] += factor * means[t];
    }
  }
}

/** f^¼·z′: a fresh draw of a part in each frame, whose light makes its halo flicker. */
export function drawFlicker(
  { shares, flicker }: DrawnPart,
  { seed, dataset }: DrawKey,
  out: Draws,
): void {
  const { rows, cols, stride, data } = out;
  for (let t = 0; t < rows; t++) data.fill(0, t * stride, t * stride + cols);
  for (let i = 0; flicker && i < shares.length && shares[i].column < cols; i++) {
    const { column, size, variant } = shares[i];
    const stream = new RandomStream(seed, dataset, "flicker", variant);
    for (let t = 0; t < rows; t++) data[t * stride + column] = size * flicker[t] * stream.normal();
  }
}

/** How many of the first aberrations hold all of a part's. */
export function columnsOf({ shares }: DrawnPart): number {
  return (shares.at(-1)?.column ?? -1) + 1;
}
