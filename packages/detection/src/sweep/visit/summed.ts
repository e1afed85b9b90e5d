// A fixed filter in a visit needs no frames: its sum is a form in the bright modes, and one draw for
// the photons and the faint modes (method.md, "Fixed filters without frames").
import { columnRange, gemm, type Matrix, row, rowRange, toSingle } from "@fluxfloor/linalg";
import { linearResponse } from "../../detectors/shared/response.ts";
import type { Optics } from "../../instrument/optics.ts";
import { withCumulants } from "../../math/random/cumulants.ts";
import { RandomStream } from "../../math/random/stream.ts";
import type { Workspace } from "../../math/workspace.ts";
import type { DatasetRange } from "../../sources/datasets.ts";
import { lightOf } from "../../sources/motion.ts";
import type { Scene } from "../../sources/scene.ts";
import { columnsOf, drawFlicker, drawVisit, type VisitNoise } from "../../sources/visit-noise.ts";
import { chooseQuadraticModes, linearVariances } from "./faint-modes.ts";
import { type CellPhotons, filterPhotons, meanLight, type Weights } from "./filter-photons.ts";
import { type Forms, formsOf, pairCount, pairIndex, writeProducts } from "./forms.ts";

/** A sum that is worth fewer photons than this is too far from a normal draw, and needs frames. */
const FEWEST_PHOTONS = 50;
/** Forms of more values than this cost more to build and hold than frames do. */
const MOST_FORM_VALUES = 5e7;
/** Enough datasets for one product to serve many cells. */
const DATASETS_AT_ONCE = 16;

export interface SummedFilter {
  signal: Forms;
  /** A dataset's light, as the filter's photon noise weighs it, is 1 + this less `usualBrightness`. */
  brightness: Forms;
  cells: (CellPhotons & { faintModes: number; usualBrightness: number })[];
}

function isNearlyNormal({ light, background, fourth }: CellPhotons): boolean {
  return (light + background) ** 2 >= FEWEST_PHOTONS * fourth;
}

/** The mean over datasets of a cell's form, whose filter has one sum over frames. */
function meanOf(
  { byFrame, values }: Forms,
  cell: number,
  { meanSquare, halo }: VisitNoise,
  modes: number,
): number {
  let mean = 0;
  for (let j = 0; j < modes; j++) {
    const form = values.data[cell * values.stride + pairIndex(j, j)];
    for (let t = 0, at = j; t < byFrame.rows; t++, at += halo.stride) {
      mean += form * byFrame.data[t] * (meanSquare.data[at] - halo.data[at]);
    }
  }
  return mean;
}

/** Null for each detector that needs frames. `chosen` is the `modes` that preparing the sweep found. */
export function sumFilters(
  filters: ({ overFrames: Matrix; overPixels: Matrix<Float32Array> } | null)[],
  { scene, noise, optics }: { scene: Scene; noise: VisitNoise; optics: Optics },
  chosen?: number,
): { modes: number; summed: (SummedFilter | null)[] } {
  const light = meanLight(scene, lightOf(noise.meanSquare, optics));
  const response = toSingle(linearResponse(optics));
  const candidates = filters.flatMap((filter, index) => {
    if (!filter) return [];
    const weights: Weights = {
      overFrames: toSingle(filter.overFrames),
      overPixels: filter.overPixels,
    };
    const photons = filterPhotons(weights, scene, light);
    if (!photons.cells.every(isNearlyNormal)) return [];
    return { index, weights, ...photons, linear: linearVariances(weights, scene, noise, response) };
  });
  const linearFrom = (linear: Matrix, cell: number, first: number): number =>
    row(linear, cell)
      .subarray(first)
      .reduce((a, b) => a + b, 0);
  const others = candidates.map(({ cells, linear }) =>
    cells.map((each, cell) => each.light + each.background + linearFrom(linear, cell, 0)),
  );
  const modes =
    chosen ??
    chooseQuadraticModes(
      candidates.map(({ weights }) => weights),
      others,
      scene,
      noise,
    );
  let room = MOST_FORM_VALUES;
  const fitting = candidates.filter(({ weights: { overFrames, overPixels } }) => {
    const values = overPixels.rows * (overFrames.rows + 1) * pairCount(modes);
    if (values > room) return false;
    room -= values;
    return true;
  });
  const forms = formsOf(
    fitting.flatMap(({ weights, brightness }) => [weights, brightness]),
    scene.model,
    modes,
  );
  const summed: (SummedFilter | null)[] = filters.map(() => null);
  fitting.forEach(({ index, cells, linear }, i) => {
    const [signal, brightness] = forms.slice(2 * i);
    summed[index] = {
      signal,
      brightness,
      cells: cells.map((photons, cell) => ({
        ...photons,
        faintModes: linearFrom(linear, cell, modes),
        usualBrightness: meanOf(brightness, cell, noise, modes),
      })),
    };
  });
  return { modes, summed };
}

/** The value of each of some forms: a row for each dataset, and a column for each cell. */
function evaluate(
  all: Forms[],
  { noise: { seed }, visit }: Scene,
  noise: VisitNoise,
  modes: number,
  range: DatasetRange,
  workspace: Workspace,
): Matrix<Float32Array>[] {
  const means = workspace.single("mode means", visit.length, modes + 1);
  for (let t = 0; t < means.rows; t++) means.data[t * means.stride + modes] = 1;
  const flickering = noise.parts.filter(({ flicker }) => flicker);
  const flickers = flickering.map((part, i) =>
    workspace.single(`flicker ${i}`, visit.length, Math.min(modes, columnsOf(part))),
  );
  const products = all.map(({ values }, i) =>
    workspace.single(`products ${i}`, DATASETS_AT_ONCE, values.cols),
  );
  const results = all.map(({ values }, i) =>
    workspace.single(`forms ${i}`, range.datasets, values.rows),
  );
  for (let start = 0; start < range.datasets; start += DATASETS_AT_ONCE) {
    const count = Math.min(DATASETS_AT_ONCE, range.datasets - start);
    for (let d = 0; d < count; d++) {
      const key = { seed, dataset: range.first + start + d };
      drawVisit(noise, key, columnRange(means, 0, modes));
      for (const [i, part] of flickering.entries()) drawFlicker(part, key, flickers[i]);
      for (const [i, forms] of all.entries())
        writeProducts(forms, means, flickers, row(products[i], d), workspace);
    }
    all.forEach(({ values }, i) => {
      gemm(rowRange(products[i], 0, count), values, rowRange(results[i], start, start + count), {
        transposeB: true,
      });
    });
  }
  return results;
}

/**
 * Writes a of some datasets into `out(filter, cell)`. A companion's cells share one normal draw,
 * so that its limits vary smoothly from cutoff to cutoff.
 */
export function drawSums(
  filters: SummedFilter[],
  { scene, noise, modes }: { scene: Scene; noise: VisitNoise; modes: number },
  range: DatasetRange,
  workspace: Workspace,
  out: (filter: number, cell: number) => Float64Array,
): void {
  if (filters.length === 0) return;
  const forms = evaluate(
    filters.flatMap(({ signal, brightness }) => [signal, brightness]),
    scene,
    noise,
    modes,
    range,
    workspace,
  );
  const normals = scene.psfIndices.map((variant) =>
    new Float64Array(range.datasets).map((_, d) =>
      new RandomStream(scene.noise.seed, range.first + d, "filter-noise", variant).normal(),
    ),
  );
  filters.forEach(({ cells }, f) => {
    const [signal, brightness] = forms.slice(2 * f);
    cells.forEach(({ light, background, third, faintModes, usualBrightness }, cell) => {
      const [a, normal] = [
        out(f, cell),
        normals[Math.floor((cell * normals.length) / cells.length)],
      ];
      for (let d = 0, at = cell; d < a.length; d++, at += cells.length) {
        const variance =
          faintModes + background + light * Math.max(0, 1 + brightness.data[at] - usualBrightness);
        a[d] = withCumulants(signal.data[at], variance, third, normal[d]);
      }
    });
  });
}
