// An observation's maps: how they are made, stored and served.
import type { Image, ObservationMaps, Position } from "@fluxfloor/contracts";
import { type Matrix, row, zeros } from "@fluxfloor/linalg";
import { distanceBetween, pixelAt, rolledBy } from "../instrument/positions.ts";
import { exactTerms, type Field, scoresOf } from "./field.ts";
import type { Outcome } from "./findings.ts";
import type { Geometry } from "./geometry.ts";
import { KEEP_CLEAR } from "./rings.ts";
import { plus } from "./rolls.ts";
import type { PassContext } from "./sources.ts";

/** The maps as they are stored: a value for each searched pixel, NaN where there is none. */
export interface StoredMaps extends Pick<ObservationMaps, "rollsDeg" | "sky"> {
  geometry: Geometry;
  cells: (Pick<ObservationMaps, "detector" | "cutoff"> & {
    residuals: Float64Array[];
    fluxRatio: Float64Array;
    fluxRatioError: Float64Array;
  })[];
}

const PROBES = 32;

/** The rolls' residuals, turned to the first frame's orientation by linear interpolation, in one mean. */
function derotated(
  { geometry, rolls }: Field,
  residuals: Matrix,
  positions: Position[],
): Float64Array {
  const { height, width, pixels } = geometry;
  const [sums, weights] = [0, 1].map(() => new Float64Array(pixels.length));
  const image = new Float64Array(height * width).fill(Number.NaN);
  rolls.forEach(({ rollDeg, share }, r) => {
    for (const [p, value] of row(residuals, r).entries()) image[pixels[p]] = value;
    positions.forEach((position, p) => {
      const [y, x] = pixelAt(geometry, rolledBy(position, rollDeg));
      for (let corner = 0; corner < 4; corner++) {
        const [down, across] = [Math.floor(y) + (corner >> 1), Math.floor(x) + (corner & 1)];
        const value = image[down * width + across];
        if (across < 0 || across >= width || !Number.isFinite(value)) continue;
        const weight = share * (1 - Math.abs(y - down)) * (1 - Math.abs(x - across));
        sums[p] += weight * value;
        weights[p] += weight;
      }
    });
  });
  return sums.map((sum, p) => sum / weights[p]);
}

/**
 * The maps are of the frames with all sources out, but each source's own pixels show the frames with
 * it in, on its flux ratio and its error. So the S/N there peaks at the source's, and has no wings.
 */
function withSources(
  field: Field,
  { pass, estimates, sources }: Outcome,
  positions: Position[],
): { fluxRatio: Float64Array; fluxRatioError: Float64Array } {
  const fluxRatio = Float64Array.from(estimates, (estimate) => estimate.fluxRatio);
  const fluxRatioError = Float64Array.from(estimates, (estimate) => estimate.fluxRatioError);
  sources.forEach((source, s) => {
    const distances = (at: Position): number[] =>
      sources.map(({ position }) => distanceBetween(at, position));
    const own = [...positions.keys()].filter((p) => {
      const distance = distanceBetween(positions[p], source.position);
      return distance < KEEP_CLEAR && distance === Math.min(...distances(positions[p]));
    });
    const { amplitude, images } = pass.sources[s];
    const weighing = pass.fit(plus(pass.added, amplitude, images));
    const [terms] = exactTerms(
      field,
      [source.position, ...own.map((p) => positions[p])],
      [weighing],
    );
    const [peak, ...scores] = scoresOf(terms);
    const norm = Math.sqrt(terms.b[0]) * field.psfs.share(source.position.separation);
    own.forEach((p, i) => {
      fluxRatio[p] = source.fluxRatio + (scores[i] - peak) / norm;
      fluxRatioError[p] = source.fluxRatioError;
    });
  });
  return { fluxRatio, fluxRatioError };
}

export function cellMaps(
  { field, dipDeg }: PassContext,
  outcomes: Outcome[],
  positions: Position[],
): StoredMaps["cells"] {
  const { grid, rolls, geometry } = field;
  const every = Math.ceil(grid.positions.length / PROBES);
  const probes = field.templates(grid.positions.filter((_, i) => i % every === 0));
  return outcomes.map((outcome) => {
    const { subtraction, fit } = outcome.pass;
    const none = zeros(rolls.length, geometry.pixels.length);
    const residuals = plus(none, subtraction.gain(probes), fit(none).residuals());
    const each = rolls.map((_, r) => row(residuals, r));
    const ofFew = dipDeg === undefined ? each : [each[0].map((value, p) => value - each[1][p])];
    return {
      detector: subtraction.detector.name,
      cutoff: subtraction.cutoff,
      residuals: rolls.length > 2 ? [derotated(field, residuals, positions)] : ofFew,
      ...withSources(field, outcome, positions),
    };
  });
}

/** One detector's and cutoff's maps, as images of the dark hole's bounding box. */
export function mapsOf(
  { geometry, cells, ...orientation }: StoredMaps,
  index: number,
): ObservationMaps {
  const { pixels, origin, ...frame } = geometry;
  const { detector, cutoff, residuals, fluxRatio, fluxRatioError } = cells[index];
  const image = (own: Float64Array): Image => {
    const values = Array<number | null>(frame.height * frame.width).fill(null);
    own.forEach((value, p) => {
      if (Number.isFinite(value)) values[pixels[p]] = value;
    });
    return { ...frame, values };
  };
  return {
    detector,
    cutoff,
    origin,
    residuals: residuals.map(image),
    ...orientation,
    snr: image(fluxRatio.map((value, p) => value / fluxRatioError[p])),
    fluxRatio: image(fluxRatio),
    fluxRatioError: image(fluxRatioError),
  };
}
