import { matrixOf } from "@fluxfloor/linalg";
import { expect, it } from "vitest";
import { fillBadValues } from "../src/sources/bad-values.ts";

it("fills a bad value with its pixel's median, and drops a pixel that is mostly bad", () => {
  const bad = Number.NaN;
  const frames = matrixOf(
    4,
    3,
    Float64Array.of(1, bad, bad, 2, 4, bad, Infinity, 6, bad, 9, bad, 7),
  );
  expect(fillBadValues(frames)).toEqual({ filled: 3, dropped: [2] });
  expect([...frames.data]).toEqual([1, 5, bad, 2, 4, bad, 2, 6, bad, 9, 5, 7]);
});
