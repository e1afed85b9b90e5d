import type { Instrument } from "@fluxfloor/contracts";
import { exportInstrument, importInstrument, summariseInstrument } from "@fluxfloor/formats";
import { beforeAll, expect, test } from "vitest";
import { builtinRecipe } from "../src/builtin/recipe.ts";
import { buildBuiltin, buildInstrument, builtinKey, builtinSummary } from "../src/index.ts";
import { noFiles } from "../src/recipe/image.ts";
import { ALIGNED } from "../src/recipe/schema.ts";
import { exampleRecipe, frameOf, READ_CONTEXT, relativeError } from "./fixtures.ts";

let built: Instrument;
beforeAll(() => {
  built = buildBuiltin();
});

function expectSummary(instant, { meanContrast, psfPeak, ...exact }): void {
  expect(instant).toEqual({
    ...exact,
    meanContrast: expect.any(Number),
    psfPeak: expect.closeTo(psfPeak, 5),
  });
  expect(instant.meanContrast / meanContrast).toBeCloseTo(1, 8);
}

test("it has the paper's dimensions and contrast", () => {
  const summary = summariseInstrument(built);
  expect(summary).toMatchObject({
    height: 74,
    width: 74,
    center: [37, 37],
    darkHolePixels: 2608,
    modes: 528,
    wavelengthNm: 546.25,
    notFiniteOutside: [],
  });
  expect(summary.meanContrast).toBeLessThanOrEqual(6e-9);
  expect(summary.positions).toHaveLength(14 * 8);
  expect(summary.positions[0]).toEqual({ separation: 3, angleDeg: 0 });
  expect(summary.positions.at(-1)).toEqual({ separation: 9.5, angleDeg: 315 });
});

test("the instant summary is that of the built instrument", () => {
  expectSummary(builtinSummary(), summariseInstrument(built));
});

test("the banded one has its instant summary too, and can be paired with it", () => {
  const recipe = { ...builtinRecipe("roman-like-band"), modes: 3 };
  const { instrument } = buildInstrument(recipe, { readFile: noFiles });
  const summary = builtinSummary("roman-like-band");
  const firstModes = { modes: 3, modeContrasts: summary.modeContrasts?.slice(0, 3) };
  expectSummary({ ...summary, ...firstModes }, summariseInstrument(instrument));
  const { darkHoleDigest, positions } = builtinSummary();
  expect(summary).toMatchObject({ channels: 3, darkHoleDigest, positions, warnings: [] });
});

test("it passes the checks of an imported instrument", () => {
  const imported = importInstrument(exportInstrument(built, "npz"), {}, READ_CONTEXT);
  expect(relativeError(imported.sensitivity, built.sensitivity)).toBe(0);
});

test("a companion well clear of the mask is nearly as bright as the unocculted star", () => {
  const index = built.positions.findIndex(({ separation }) => separation === 7);
  const peak = Math.max(...built.psfs.subarray(index * 74 ** 2, (index + 1) * 74 ** 2));
  expect(Math.abs(peak - 1)).toBeLessThan(0.15);
});

test("its key is the one that the sweeps of version 0.1 are pinned to", () => {
  expect(builtinKey()).toBe("0c11f17614a21da801c371ee36069eca2ceea2358f6cfd7d51b4fe4cf8af9940");
  expect(builtinKey("roman-like-band")).not.toBe(builtinKey());
});

test("the example recipe is the built-in one under another name", () => {
  const example = exampleRecipe("roman-like.recipe.yaml");
  expect(example).toEqual({ ...builtinRecipe(), name: "roman-like-copy" });
});

test.each(["roman-like.recipe.yaml", "roman-hlc.recipe.json"])(
  "the misaligned twin of %s has the same optics and commands",
  (file) => {
    const aligned = exampleRecipe(file);
    const twin = exampleRecipe(file.replace(".recipe", "-misaligned.recipe"));
    const { name, description } = aligned;
    expect({ ...twin, name, description, misalignment: ALIGNED }).toEqual(aligned);
    expect(twin.misalignment).not.toEqual(ALIGNED);
  },
);

test("the misaligned example can be paired with it", () => {
  const recipe = { ...exampleRecipe("roman-like-misaligned.recipe.yaml"), modes: 2 };
  const { instrument } = buildInstrument(recipe, { readFile: noFiles });
  const [twin, aligned] = [summariseInstrument(instrument), builtinSummary()];
  expect(twin.darkHoleDigest).toBe(aligned.darkHoleDigest);
  expect(twin.positions).toEqual(aligned.positions);
  expect(twin.meanContrast).toBeGreaterThan(aligned.meanContrast);
  const [tip, alignedTip] = [instrument, built].map(({ sensitivity }) =>
    frameOf(sensitivity, 1, 74 ** 2),
  );
  expect(relativeError(tip, alignedTip)).toBeGreaterThan(1e-3);
});
