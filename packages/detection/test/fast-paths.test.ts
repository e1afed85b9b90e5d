import { columnRange, copyInto, row, tabulate, zerosSingle } from "@fluxfloor/linalg";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { viewBlock } from "../src/detectors/shared/block-view.ts";
import { pooledMoments } from "../src/detectors/shared/pooled-moments.ts";
import { measureMoments, plainDealer, plainSums } from "../src/math/moments.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { largest } from "../src/math/select.ts";
import { simdLoops } from "../src/math/simd/loops.ts";
import { createWorkspace } from "../src/math/workspace.ts";
import { makeDatasets } from "../src/sources/datasets.ts";
import { plainIntensityChange } from "../src/sources/frames.ts";
import { closedFormSample } from "../src/statistics/closed-form.ts";
import type { Tally } from "../src/statistics/sample.ts";
import { plainTally } from "../src/statistics/tally.ts";
import { prepare, simulate, termsAt, toy } from "./support/experiment.ts";
import * as plain from "./support/plain.ts";

const SEEDED = { seed: 1, numRuns: 60 };

/** A view with a stride, of values that span many decades. */
function scattered(rows, cols, seed) {
  const stream = new RandomStream(seed, 0, "toy");
  const values = tabulate(rows, cols + 3, () => stream.normal() * Math.exp(4 * stream.normal()));
  return columnRange(copyInto(values, zerosSingle(rows, cols + 3)), 1, cols + 1);
}

describe("the SIMD loops give the digits of the plain ones", () => {
  const shapes = [fc.integer({ min: 1, max: 23 }), fc.integer({ min: 1, max: 5000 })];

  it("for intensities", () => {
    const property = fc.property(...shapes, (frames, pixels) => {
      const field = row(scattered(1, 2 * pixels, 1), 0);
      const [fast, slow] = [0, 1].map(() => scattered(frames, 2 * pixels, 2));
      simdLoops().intensityChange(field, fast);
      plainIntensityChange(field, slow);
      expect(fast.data.findIndex((value, i) => value !== slow.data[i])).toBe(-1);
    });
    fc.assert(property, SEEDED);
  });

  it("for a dataset dealt from a pool", () => {
    const property = fc.property(...shapes, (frames, pixels) => {
      const pool = scattered(3 * frames, pixels, 4);
      const dealt = Int32Array.from({ length: frames }, (_, i) => 3 * (frames - i) - 2);
      const [fast, slow] = [simdLoops().dealer, plainDealer].map((dealer) => {
        const both = new Float64Array(2 * pixels).fill(Number.NaN);
        dealer(pool)(dealt, both.subarray(0, pixels), both.subarray(pixels));
        return both;
      });
      expect(fast.findIndex((value, i) => value !== slow[i])).toBe(-1);
    });
    fc.assert(property, { ...SEEDED, numRuns: 15 });
  });

  it("for sums", () => {
    const property = fc.property(...shapes, (frames, pixels) => {
      const [fast, slow] = [simdLoops().sums, plainSums].map((sums) => {
        const both = new Float64Array(2 * pixels).fill(Number.NaN);
        sums(scattered(frames, pixels, 3), both.subarray(0, pixels), both.subarray(pixels));
        return both;
      });
      expect(fast.findIndex((value, i) => value !== slow[i])).toBe(-1);
    });
    fc.assert(property, SEEDED);
  });
});

describe("pooled moments", () => {
  function bothRoutes(response, cutoff, changes = {}, instrument = toy) {
    const detectors = [
      { kind: "projection", ...response, uncertainty: "pooled", cutoffs: [cutoff] },
    ];
    const prepared = prepare({ detectors, ...changes }, { instruments: { toy: instrument } });
    const { projectors } = prepared.program;
    const [[basis, projector]] = Object.entries(projectors);
    const block = makeDatasets(prepared.program, { first: 0, datasets: 1 }, createWorkspace());
    const view = viewBlock(block, projectors, { datasets: 1, workspace: createWorkspace() });
    const { frames } = block;
    const measure = (all) => measureMoments(all, createWorkspace().moments("", 1, all.cols));
    expect(projector.coupling).toBeNull();
    return {
      prepared,
      fast: pooledMoments(projector, frames, measure(frames), createWorkspace()),
      slow: measure(view.observables(basis).frames()),
    };
  }

  it("hold the variance that the residual has", () => {
    const { fast, slow } = bothRoutes({ response: "quadratic", modes: 6 }, 5);
    const residual = ({ variance }) =>
      row(variance, 0)
        .subarray(5)
        .reduce((a, b) => a + b);
    expect(residual(fast) / residual(slow)).toBeCloseTo(1, 5);
  });

  it("give way to the residual where the head holds nearly all the variance", () => {
    // One mode's error, and a measured response whose first image is all but that error's.
    const [re, im] = ["re", "im"].map((part) =>
      toy.field[part].map((field, p) => field * toy.sensitivity[part][3 * 225 + p]),
    );
    const measuredResponse = Float64Array.from({ length: 3 * 225 }, (_, i) =>
      i < 225 ? re[i] + im[i] : 1e-4 * Math.max(...re) * Math.sin(i * i),
    );
    const instrument = { ...toy, measuredResponse };
    const noise = { kind: "per-mode", rmsNm: [0, 0, 0, 0.01] };
    const { prepared, fast } = bothRoutes({ response: "measured" }, 1, { noise }, instrument);
    expect(fast).toBeNull();
    const kept = plain.projection(instrument, { response: "measured", modes: 3 }).rows.slice(1);
    const { frames } = plain.framesOf(toy, prepared.program, 0);
    plain.expectTerms(
      termsAt(simulate(prepared, 1), 0, 0),
      plain.terms(
        frames.map((frame) => plain.apply(kept, frame)),
        plain.apply(kept, plain.psf(toy, 0)),
        true,
      ),
    );
  });
});

it("selection finds what sorting does, with ties and in any order", () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 20_000 }),
    fc.double({ min: 0, max: 1, noNaN: true }),
    fc.constantFrom(
      (x) => x,
      Math.round,
      (_, i) => i,
      (_, i) => -i,
      () => 1,
    ),
    (count, share, shape) => {
      const values = Float64Array.from(row(scattered(1, count, count), 0)).map(shape);
      const rank = Math.max(1, Math.ceil(share * count));
      expect(largest(values.slice(), rank) + 0).toBe(values.sort()[count - rank] + 0);
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

it("rates that follow the leading datasets are those counted afresh, ties and all", () => {
  const whole = fc.integer({ min: -4, max: 9 });
  const property = fc.property(
    fc.array(fc.tuple(fc.oneof(whole, fc.float({ min: -9, max: 9, noNaN: true })), whole, whole), {
      minLength: 1,
      maxLength: 900,
      size: "max",
    }),
    fc.array(fc.constantFrom(1e-9, 0.01, 0.011, 0.5, 1), { minLength: 4 }),
    fc.double({ min: 0, max: 0.999, noNaN: true }),
    fc.constantFrom(2, 3),
    (datasets, grid, fpr, width) => {
      const columns = [0, 1, 2].map((term) =>
        Float64Array.from(datasets, (each) => each[term] + 0),
      );
      const sample = closedFormSample(
        columns.slice(0, width),
        width === 2 ? columns.toReversed() : undefined,
      );
      const allowed = Math.floor(fpr * sample.size);
      expect(grid.map(sample.tally?.(allowed) as Tally)).toEqual(
        grid.map(plainTally(sample, allowed)),
      );
    },
  );
  fc.assert(property, SEEDED);
});
