// Frames into an estimate at any position, for each detector and cutoff.
import {
  type Instrument,
  mapReferences,
  type ObservationPlan,
  type Position,
  type PsfInstrument,
  photonsSchema,
  type Warning,
} from "@fluxfloor/contracts";
import { type Matrix, subtract, tabulate } from "@fluxfloor/linalg";
import type { Whitener, WhiteningContext } from "../detectors/kind.ts";
import { whitenerOf } from "../detectors/registry.ts";
import type { Cube } from "../frames/user-frames.ts";
import type { Loader } from "../instrument/loader.ts";
import { nominalIntensity, opticsOf, pixelsOf } from "../instrument/optics.ts";
import { rolledBy } from "../instrument/positions.ts";
import { once } from "../math/once.ts";
import { momentsOf, observedFrames } from "./frames.ts";
import { annulusPoints, type Geometry, geometryOf, type Point, pointOf } from "./geometry.ts";
import { gridOf } from "./grid.ts";
import { highPass } from "./high-pass.ts";
import { type Estimate, type GridScores, ringTest } from "./rings.ts";
import { addTerms, residualImages, type Subtraction, subtractions } from "./subtraction.ts";
import { lonePsf, type PsfModel, storedPsfs, templateMaker } from "./templates.ts";

/** Also finds the frames that an observation names by digest. */
export interface ObservationLoader extends Loader {
  frames(digest: string): Cube;
}

export interface SearchedFrames {
  geometry: Geometry;
  psfCenter: Point | null;
  cells: { detector: string; cutoff: number | null; residuals: Matrix }[];
  /** An estimate for each cell. */
  test(position: Position): Estimate[];
  warnings: Warning[];
}

interface Camera {
  stored?: Instrument;
  sampling: Instrument | PsfInstrument;
  darkHole: Point[];
  psfs: PsfModel;
}

interface Reduced {
  whitener: Whitener;
  cuts: Subtraction[];
}

const POSITIONS_AT_ONCE = 128;
const PROBES = 32;

function cameraOf({ spec, pins }: ObservationPlan, load: ObservationLoader): Camera {
  const { instrument, science } = spec;
  if (typeof instrument === "string") {
    const stored = load.instrument(pins.instruments[instrument]);
    const darkHole = Array.from(pixelsOf(stored, "dark-hole"), (p) => pointOf(p, stored.width));
    return { stored, sampling: stored, darkHole, psfs: storedPsfs(stored) };
  }
  const darkHole = annulusPoints(instrument, load.frames([science].flat()[0]).shape.slice(-2));
  return { sampling: instrument, darkHole, psfs: lonePsf(instrument, load.frames(instrument.psf)) };
}

function stack(rows: Float64Array[], cols: number): Matrix {
  return tabulate(rows.length, cols, (i, p) => rows[i][p]);
}

/** `templates` gives high-passed PSFs: a matrix for each roll, or one for their difference. */
function scoresAt(
  positions: Position[],
  templates: (positions: Position[]) => Matrix[],
  detectors: Reduced[],
  onProgress?: (fraction: number) => void,
): GridScores[] {
  const sums = detectors.map(({ cuts }) =>
    cuts.map(() => ({
      a: new Float64Array(positions.length),
      b: new Float64Array(positions.length),
    })),
  );
  for (let start = 0; start < positions.length; start += POSITIONS_AT_ONCE) {
    onProgress?.(start / positions.length);
    templates(positions.slice(start, start + POSITIONS_AT_ONCE)).forEach((images, roll) => {
      detectors.forEach(({ whitener, cuts }, d) => {
        const whitened = whitener.whiten(images);
        sums[d].forEach(({ a, b }, c) => {
          addTerms(cuts[c], roll, whitened, { a: a.subarray(start), b: b.subarray(start) });
        });
      });
    });
  }
  return sums.flat().map(({ a, b }) => ({
    score: a.map((value, i) => (b[i] > 0 ? value / Math.sqrt(b[i]) : 0)),
    norm: b.map(Math.sqrt),
  }));
}

export function searchObservation(
  plan: ObservationPlan,
  load: ObservationLoader,
  onProgress?: (fraction: number) => void,
): SearchedFrames {
  const { rollDeg, starPeak, highPassLambdaD, known = [] } = plan.spec;
  const { stored, sampling, darkHole, psfs } = cameraOf(plan, load);
  const { points, rolls, references, warnings } = observedFrames(plan, darkHole, load.frames);
  const geometry = geometryOf(points, sampling);
  const filter = highPass(geometry, highPassLambdaD);
  const context: WhiteningContext = {
    filter,
    rolls: once(() => rolls.map(filter)),
    references: once(() => filter(references)),
    model() {
      if (!stored) throw new RangeError("the plan needs a stored instrument");
      const pixels = Int32Array.from(points, ([row, column]) => row * stored.width + column);
      return { instrument: stored, pixels, load };
    },
    photons:
      starPeak && starPeak > 1
        ? photonsSchema.parse({ peakPerFrame: Math.min(starPeak, 1e22) })
        : null,
  };

  const differenced = rollDeg !== undefined && references.rows === 0;
  const combine = (each: Matrix[]): Matrix[] => {
    if (!differenced) return each;
    subtract(each[1], each[0]);
    return [each[0]];
  };
  const starlight = (): Float64Array => {
    if (references.rows > 0) return momentsOf(references).mean.data;
    const { instrument, pixels } = context.model();
    return nominalIntensity(opticsOf(instrument, pixels, []));
  };
  const fitted = [
    ...(differenced ? [] : [starlight()]),
    ...(highPassLambdaD ? [] : [new Float64Array(points.length).fill(1)]),
  ];
  const means = combine(rolls.map((frames) => momentsOf(frames).mean)).map(({ data }) => data);
  const images = {
    means: filter(stack(means, points.length)),
    fitted: filter(stack(fitted, points.length)),
    references: context.references,
  };
  const detectors = plan.spec.detectors.map((named) => {
    const detector = mapReferences(named, (kind, text) => plan.pins[kind][text]);
    const whitener = whitenerOf(detector, context);
    return { name: detector.name, whitener, cuts: subtractions(detector, whitener, images) };
  });

  const place = templateMaker(geometry, psfs);
  const turns = rollDeg === undefined ? [0] : [0, rollDeg];
  const templates = (positions: Position[]): Matrix[] =>
    combine(turns.map((turn) => place(positions.map((at) => rolledBy(at, turn))))).map(filter);
  const grid = gridOf(geometry);
  const scores = scoresAt(grid.positions, templates, detectors, onProgress);
  const every = Math.ceil(grid.positions.length / PROBES);
  const probes = filter(place(grid.positions.filter((_, i) => i % every === 0)));
  const dipDeg = differenced ? rollDeg : undefined;
  return {
    geometry,
    psfCenter: psfs.center,
    cells: detectors.flatMap(({ name, whitener, cuts }) =>
      cuts.map((cut) => ({
        detector: name,
        cutoff: cut.cutoff,
        residuals: residualImages(cut, whitener, probes),
      })),
    ),
    test: ringTest(geometry, grid, scores, { known, dipDeg, share: psfs.share }),
    warnings: [...warnings, ...psfs.warnings],
  };
}
