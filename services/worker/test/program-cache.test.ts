import { expect, test } from "vitest";
import { createProgramCache } from "../src/compute/program-cache.ts";

const part = (digest, length) => ({ digest, bundle: { length } });
const programOf = (key) => ({ shared: { rest: part(key, 10), basis: part("basis", 100) } });
const keys = Array.from({ length: 40 }, (_, i) => `sweep ${i}`);

/** Serves each sweep a batch in turn, three times, and counts the programs compiled. */
function compilations(cache, live) {
  const missed = [...keys, ...keys, ...keys].filter((key) => {
    const lacks = !cache.has(key);
    if (lacks) cache.add(key, programOf(key), new Set(live));
    cache.use(key);
    return lacks;
  });
  return missed.length;
}

test("40 live sweeps are compiled once each, and hold their common basis once", () => {
  const cache = createProgramCache(100 + 40 * 10);
  expect(compilations(cache, keys)).toBe(40);
  expect(cache.use(keys[0]).shared.basis).toBe(cache.use(keys[39]).shared.basis);
});

test("with room for most of them, most are still not compiled again", () => {
  expect(compilations(createProgramCache(100 + 30 * 10), keys)).toBeLessThanOrEqual(40 + 2 * 11);
});

test("only the last few finished sweeps are kept", () => {
  const cache = createProgramCache(1e9);
  compilations(cache, []);
  expect(keys.filter(cache.has)).toEqual(keys.slice(-4));
});
