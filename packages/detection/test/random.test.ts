import { expect, it } from "vitest";
import { chiSquareSampler } from "../src/math/random/chi-square.ts";
import { fillPoisson, poisson, poissonQuantile } from "../src/math/random/poisson.ts";
import { RandomStream } from "../src/math/random/stream.ts";
import { mean, range, sum, variance } from "./support/plain.ts";

const streamOf = (dataset = 0) => new RandomStream(3, dataset, "phase");

/** Pearson's χ² of counts against probabilities, in standard deviations from its mean. */
function misfit(counts, probabilities) {
  const total = sum(counts);
  const bins = range(counts.length).filter((i) => total * probabilities[i] > 10);
  const chiSquare = sum(
    bins.map((i) => (counts[i] - total * probabilities[i]) ** 2 / (total * probabilities[i])),
  );
  return (chiSquare - bins.length) / Math.sqrt(2 * bins.length);
}

function binned(draws, bins, binOf) {
  const counts = Array(bins).fill(0);
  for (let i = 0; i < draws; i++) counts[Math.max(0, Math.min(bins - 1, Math.floor(binOf())))]++;
  return counts;
}

const integral = (density, from, width) =>
  mean(range(200).map((i) => density(from + ((i + 0.5) * width) / 200))) * width;

it("draws normals, far into both tails", () => {
  const stream = streamOf();
  const counts = binned(2e7, 240, () => (stream.normal() + 6) * 20);
  const density = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  expect(
    misfit(
      counts,
      range(240).map((i) => integral(density, i / 20 - 6, 0.05)),
    ),
  ).toBeLessThan(4);
  // 6.334e-5 of a normal lies beyond ±4.
  expect(Math.abs(sum([...counts.slice(0, 40), ...counts.slice(200)]) - 1267)).toBeLessThan(
    4 * Math.sqrt(1267),
  );
});

it.each([0.02, 0.9, 4, 11.99, 12, 37, 400])("draws Poisson counts of mean %d", (rate) => {
  const stream = streamOf();
  const logFactorial = (k) => sum(range(k).map((i) => Math.log(i + 1)));
  const probabilities = range(600).map((k) =>
    Math.exp(k * Math.log(rate) - rate - logFactorial(k)),
  );
  expect(
    misfit(
      binned(1e6, 600, () => poisson(stream, rate)),
      probabilities,
    ),
  ).toBeLessThan(4);
});

it.each([12, 30, 300])("moves under 1e-4 of Poisson draws of mean %d to another count", (rate) => {
  const step = 2e-5;
  const found = Array(600).fill(0);
  for (let w = -7; w < 7; w += step) {
    found[poissonQuantile(w, rate)] += (step * Math.exp((-w * w) / 2)) / Math.sqrt(2 * Math.PI);
  }
  let logExact = -rate;
  const errors = found.map((share, k) => {
    if (k > 0) logExact += Math.log(rate / k);
    return Math.abs(share - Math.exp(logExact));
  });
  expect(sum(errors) / 2).toBeLessThan(1e-4);
});

it.each([1e6, 1e15])("keeps a Poisson count's variance at a mean of %d", (rate) => {
  const stream = streamOf();
  const pulls = range(1e5).map(() => (poisson(stream, rate) - rate) / Math.sqrt(rate));
  expect(Math.abs(mean(pulls))).toBeLessThan(0.013);
  expect(Math.abs(variance(pulls) - 1)).toBeLessThan(0.018);
});

it.each([
  [2, 1],
  [3, Math.sqrt(Math.PI) / 2],
  [20, 362880],
])("draws χ² of %i degrees", (degrees, gamma) => {
  const [stream, draw] = [streamOf(), chiSquareSampler(degrees)];
  const density = (x) => (x ** (degrees / 2 - 1) * Math.exp(-x / 2)) / (2 ** (degrees / 2) * gamma);
  const probabilities = range(200).map((i) => integral(density, i / 2, 0.5));
  expect(
    misfit(
      binned(1e6, 200, () => 2 * draw(stream)),
      probabilities,
    ),
  ).toBeLessThan(4);
});

it("gives each seed, dataset, purpose and variant a stream of its own", () => {
  const keys = [
    [3, 0, "phase"],
    [4, 0, "phase"],
    [3 + 2 ** 32, 0, "phase"],
    [3, 1, "phase"],
    [3, 0, "photons"],
    [3, 0, "phase", 1],
  ];
  expect(new Set(keys.map((key) => new RandomStream(...key).uniform())).size).toBe(keys.length);
  expect(streamOf().uniform()).toBe(streamOf().uniform());
  const firsts = range(1e5).map((dataset) => streamOf(dataset).normal());
  expect(Math.abs(variance(firsts) - 1)).toBeLessThan(0.018);
  expect(Math.abs(mean(firsts.slice(1).map((value, i) => value * firsts[i])))).toBeLessThan(0.013);
});

it("draws in bulk are those made one by one, and leave the stream in the same place", () => {
  const [bulk, single] = [0, 1].map(() => new RandomStream(5, 1, "photons"));
  const out = new Float64Array(20_000);
  bulk.fillNormal(out);
  expect(out).toEqual(out.map(() => single.normal()));
  for (const mean of [3, 12, 4000]) {
    fillPoisson(bulk, mean, out);
    expect(out).toEqual(out.map(() => poisson(single, mean)));
  }
});
