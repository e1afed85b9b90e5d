// The searched pixels at each roll, and the exact terms of a companion anywhere among them.
import type { Position } from "@fluxfloor/contracts";
import { gemm, type Matrix, matrixOf, row, rowRange, zeros } from "@fluxfloor/linalg";
import { rolledBy } from "../instrument/positions.ts";
import { type Geometry, insideTest, type Point } from "./geometry.ts";
import { type Grid, gridOf } from "./grid.ts";
import { type HighPass, highPass } from "./high-pass.ts";
import type { Roll } from "./rolls.ts";
import type { Templates, Terms, Weighing } from "./subtraction.ts";
import { type PsfModel, templateMaker } from "./templates.ts";

/** Positions are those at a roll of 0, which is the first frame's. */
export interface Field extends HighPass {
  geometry: Geometry;
  grid: Grid;
  rolls: Roll[];
  psfs: PsfModel;
  isInside(point: Point): boolean;
  /** Before the throughput. */
  templates(positions: Position[]): Templates;
}

/** How many values of templates are held at once. */
const MOST_VALUES = 2 ** 20;
const MOST_POSITIONS = 128;

export function fieldOf(
  geometry: Geometry,
  rolls: Roll[],
  psfs: PsfModel,
  highPassLambdaD: number | undefined,
): Field {
  const place = templateMaker(geometry, psfs);
  const { filter, transposed } = highPass(geometry, highPassLambdaD);
  return {
    geometry,
    grid: gridOf(geometry),
    rolls,
    psfs,
    filter,
    transposed,
    isInside: insideTest(geometry),
    templates: (positions) =>
      rolls.map(({ rollDeg }) => filter(place(positions.map((at) => rolledBy(at, rollDeg))))),
  };
}

/** One position's templates, as an image for each roll. */
export function imagesOf(templates: Templates, position = 0): Matrix {
  const images = zeros(templates.length, templates[0].cols);
  templates.forEach((each, r) => {
    row(images, r).set(row(each, position));
  });
  return images;
}

/** a alone, which needs no whitening of the templates. */
export function productsOf(rolls: Roll[], templates: Templates, residuals: Matrix): Float64Array {
  const a = new Float64Array(templates[0].rows);
  templates.forEach((each, r) => {
    const options = { transposeB: true, alpha: rolls[r].share, beta: 1 };
    gemm(each, rowRange(residuals, r, r + 1), matrixOf(a.length, 1, a), options);
  });
  return a;
}

/** Each weighing's terms at many positions, whose PSFs are placed once for all. */
export function exactTerms(
  field: Field,
  positions: Position[],
  weighings: Pick<Weighing, "terms">[],
  onProgress?: (fraction: number) => void,
): Terms[] {
  const { length } = positions;
  const all = weighings.map(() => ({ a: new Float64Array(length), b: new Float64Array(length) }));
  const each = field.rolls.length * field.geometry.pixels.length;
  const atOnce = Math.min(MOST_POSITIONS, Math.ceil(MOST_VALUES / each));
  for (let start = 0; start < length && all.length > 0; start += atOnce) {
    const templates = field.templates(positions.slice(start, start + atOnce));
    weighings.forEach((weighing, w) => {
      const { a, b } = weighing.terms(templates);
      all[w].a.set(a, start);
      all[w].b.set(b, start);
    });
    onProgress?.(start / length);
  }
  return all;
}

/** z = a/√b */
export function scoresOf({ a, b }: Terms): Float64Array {
  return a.map((value, i) => (b[i] > 0 ? value / Math.sqrt(b[i]) : 0));
}
