import { matrixOf } from "@fluxfloor/linalg";
import { expect, it } from "vitest";
import { fillBadValues } from "../src/frames/user-frames.ts";

it("fills a bad value with its pixel's median, and drops a pixel that is mostly bad", () => {
  const bad = Number.NaN;
  const frames = matrixOf(
    4,
    3,
    Float64Array.of(1, bad, bad, 2, 4, bad, Infinity, 6, bad, 9, bad, 7),
  );
  expect(fillBadValues([frames], "filled-values")).toEqual({
    dropped: new Set([2]),
    warnings: [{ code: "filled-values", message: expect.stringContaining("dark hole: 3.") }],
  });
  expect([...frames.data]).toEqual([1, 5, bad, 2, 4, bad, 2, 6, bad, 9, 5, 7]);
});
