// The summaries of companion-free datasets. Those are a function of the seed, so none are stored.
import { type Matrix, row, zeros } from "@fluxfloor/linalg";
import { measureMoments } from "../../math/moments.ts";
import { extent, median } from "../../math/select.ts";
import { createWorkspace } from "../../math/workspace.ts";
import { countingVariance, quantumOf } from "../../sources/camera.ts";
import { datasetRows, makeFramesOf } from "../../sources/datasets.ts";
import type { Frames } from "../../sources/frames.ts";
import type { Scene } from "../../sources/scene.ts";
import { stacksOf } from "../exposures.ts";
import { neighboursOf, slopesOf, templatesOf } from "./companion.ts";
import { average, describe, type Expectation, type Summary } from "./summaries.ts";

export interface Range {
  low: number;
  typical: number;
  high: number;
}

/** One stack of the sweep's datasets, and the range in which each of its summaries fits. */
export interface Norm extends Expectation {
  ranges: Record<keyof Summary, Range>;
}

const RANKED_DATASETS = 200;
/** Each pixel's mean and scatter come from other datasets: at least so many, and so many frames. */
const [MEASURED_DATASETS, MEASURED_FRAMES] = [30, 1000];
const BLOCK_FRAMES = 256;
/**
 * One cube in 200 lies past the extreme of 200 others, and a cube has many chances to. So a range
 * reaches this many times as far from the median as they do.
 */
const REACH = 1.4;
/** Rounding may leave an intensity this far below the sweep's lowest, in units of its scatter. */
const NEGATIVE_ROUNDING = 0.01;

/** Each dataset's stacks, which last until the next are asked for. */
function* datasetsOf(scene: Scene, start: number, count: number): Generator<Frames[]> {
  const { framesPerDataset, referenceFrames } = scene;
  const size = Math.ceil(BLOCK_FRAMES / (framesPerDataset + referenceFrames));
  const workspace = createWorkspace();
  for (let first = start; first < start + count; first += size) {
    const datasets = Math.min(size, start + count - first);
    const { frames, references } = makeFramesOf(scene, { first, datasets }, workspace);
    for (let d = 0; d < datasets; d++) {
      const own = datasetRows(frames, d, framesPerDataset);
      yield stacksOf(scene, own, datasetRows(references, d, referenceFrames));
    }
  }
}

/** The least variance that a pixel is taken to have: a sample may hold none of its rare photons. */
function leastVariance(
  { photons, nominal }: Scene,
  mean: Float64Array,
  total: Float64Array,
): Float64Array {
  const rounding = 1e-6 * average(total);
  return mean.map((change, p) => {
    const level = nominal[p] + change;
    const counted = photons
      ? countingVariance(photons, level) / 2 + quantumOf(photons) ** 2 / 10
      : 0;
    return Math.max(counted, rounding, (1e-6 * level) ** 2, 1e-60);
  });
}

function expectationsOf(scene: Scene, width: number): Expectation[] {
  const { pixels, nominal, photons, framesPerDataset, referenceFrames, rollPsfs } = scene;
  const count = Math.max(MEASURED_DATASETS, Math.ceil(MEASURED_FRAMES / framesPerDataset));
  const table = (rows: number): Matrix => zeros(rows, pixels.length);
  const psfs = referenceFrames > 0 ? [...rollPsfs, table(0)] : rollPsfs;
  const measured = psfs.map(() => ({ mean: table(count), variance: table(count) }));
  let d = 0;
  for (const stacks of datasetsOf(scene, RANKED_DATASETS, count)) {
    stacks.forEach((frames, i) => {
      const { mean, variance } = measureMoments(frames, { mean: table(1), variance: table(1) });
      row(measured[i].mean, d).set(mean.data);
      row(measured[i].variance, d).set(variance.data);
    });
    d++;
  }
  const neighbours = neighboursOf(pixels, width);
  return measured.map((own, i) => {
    const [means, variances] = [own.mean, own.variance].map((all) =>
      measureMoments(all, { mean: table(1), variance: table(1) }),
    );
    const [mean, within] = [means.mean.data, variances.mean.data];
    const total = within.map((variance, p) => variance + means.variance.data[p]);
    const least = leastVariance(scene, mean, total);
    const deviation = total.map((variance, p) => Math.sqrt(Math.max(variance, least[p])));
    const templates = templatesOf(psfs[i], deviation, neighbours);
    return {
      nominal,
      mean,
      deviation,
      variance: within.map((variance, p) => Math.max(variance, least[p])),
      quantum: photons ? quantumOf(photons) : 0,
      templates,
      slopes: slopesOf(
        mean.map((change, p) => (nominal[p] + change) / deviation[p]),
        templates,
      ),
    };
  });
}

function rangesOf(summaries: Summary[]): Norm["ranges"] {
  const range = (name: keyof Summary): Range => {
    const values = Float64Array.from(summaries, (summary) => summary[name]);
    const typical = median(values);
    const [low, high] = extent(values).map((end) => typical + REACH * (end - typical));
    return { low, typical, high };
  };
  const upTo = (name: keyof Summary, more = 0): Range => {
    const { typical, high } = range(name);
    return { low: -Infinity, typical, high: high + more };
  };
  return {
    level: range("level"),
    scatter: range("scatter"),
    levelPattern: upTo("levelPattern"),
    shift: upTo("shift"),
    scatterPattern: upTo("scatterPattern"),
    negative: upTo("negative", NEGATIVE_ROUNDING),
    offset: upTo("offset"),
    spike: upTo("spike"),
  };
}

/** One for each of `stacksOf`. `width` is the frame's. */
export function normsOf(scene: Scene, width: number): Norm[] {
  const expectations = expectationsOf(scene, width);
  const summaries = expectations.map((): Summary[] => []);
  for (const stacks of datasetsOf(scene, 0, RANKED_DATASETS)) {
    stacks.forEach((frames, i) => {
      const { excess: _, ...summary } = describe(frames, expectations[i]);
      summaries[i].push(summary);
    });
  }
  return expectations.map((expected, i) => ({ ...expected, ranges: rangesOf(summaries[i]) }));
}

export function fits({ ranges }: Norm, summary: Summary, name: keyof Summary): boolean {
  return summary[name] >= ranges[name].low && summary[name] <= ranges[name].high;
}

export function allFit(norm: Norm, summary: Summary): boolean {
  return (Object.keys(norm.ranges) as (keyof Summary)[]).every((name) => fits(norm, summary, name));
}
