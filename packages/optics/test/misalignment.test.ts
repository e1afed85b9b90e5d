import { type Floats, tabulate } from "@fluxfloor/linalg";
import { expect, test } from "vitest";
import { type Build, buildInstrument } from "../src/index.ts";
import { flatCommands } from "../src/planes/mirror.ts";
import { noFiles } from "../src/recipe/image.ts";
import {
  ACTUATORS,
  brightest,
  CLEAR_DISC,
  FRAME,
  relativeError,
  roughCommands,
  smallInstrument,
  smallRecipe,
} from "./fixtures.ts";

const aligned = smallInstrument();
const STILL = { x: 0, y: 0 };

/** A square of 12 pixels a side, from a corner, taking every `stride`th. */
function patch(image: Floats, top: number, left: number, stride = 1): Float64Array {
  return tabulate(12, 12, (i, j) => image[(top + stride * i) * FRAME + left + stride * j]).data;
}

test.each([
  ["maskScale", 1, 1.01],
  ["maskOffsetLambdaD", STILL, { x: 0.01 }],
  ["firstMirrorOffsetMm", STILL, { x: 0.01 }],
  ["secondMirrorOffsetMm", STILL, { y: 0.01 }],
  ["lyotOffsetD", STILL, { y: 0.001 }],
  ["detectorScale", 1, 1.01],
])("%s is idle when neutral, and never moves the dark hole", (name, neutral, slight) => {
  expect(smallInstrument({ misalignment: { [name]: neutral } })).toEqual(aligned);
  const moved = smallInstrument({ misalignment: { [name]: slight } });
  expect(relativeError(moved.field, aligned.field)).toBeGreaterThan(1e-4);
  expect(moved.darkHole).toEqual(aligned.darkHole);
  expect(moved.positions).toEqual(aligned.positions);
});

test("a scaled mask is a larger spot", () => {
  const scaled = smallInstrument({ misalignment: { maskScale: 1.25 } });
  const larger = smallInstrument({ focalMask: { kind: "spot", radiusLambdaD: 2.5 } });
  expect(relativeError(scaled.field, larger.field)).toBeLessThan(1e-10);
});

test("an offset mask hides a source at its offset as it hid the star", () => {
  const flat = flatCommands(ACTUATORS);
  const { field } = smallInstrument({}, flat);
  const { psfs } = smallInstrument(
    {
      misalignment: { maskOffsetLambdaD: { x: 2, y: -1.5 } },
      psfs: [{ separationsLambdaD: [2.5], anglesDeg: [(Math.atan2(-1.5, 2) * 180) / Math.PI] }],
    },
    flat,
  );
  const star = field.re.map((re, i) => re ** 2 + field.im[i] ** 2);
  expect(relativeError(patch(psfs, 10 - 3, 10 + 4), patch(star, 10, 10))).toBeLessThan(1e-6);
});

test.each([
  { name: "firstMirrorOffsetMm", mirror: 0, x: 1, y: 0 },
  { name: "firstMirrorOffsetMm", mirror: 0, x: 0, y: -1 },
  { name: "secondMirrorOffsetMm", mirror: 1, x: -1, y: 0 },
  { name: "secondMirrorOffsetMm", mirror: 1, x: 0, y: 1 },
])(
  "$name of ($x, $y) pitches moves each command to the next actuator",
  ({ name, mirror, x, y }) => {
    const commands = roughCommands();
    const { data } = commands[mirror];
    commands[mirror] = tabulate(
      ACTUATORS,
      ACTUATORS,
      (i, j) => data[(i - y) * ACTUATORS + j - x] ?? 0,
    );
    const moved = smallInstrument({ misalignment: { [name]: { x, y } } });
    expect(relativeError(moved.field, smallInstrument({}, commands).field)).toBeLessThan(1e-10);
  },
);

test("an offset Lyot stop in a uniform beam tilts the image's phase by the shift theorem", () => {
  const lyotOffsetD = { x: 0.0625, y: -0.125 };
  const [centred, moved] = [STILL, lyotOffsetD].map((offset) => {
    const changes = {
      pupil: CLEAR_DISC,
      focalMask: { kind: "none" },
      lyotStop: { kind: "annulus", outerRadius: 0.3 },
      misalignment: { lyotOffsetD: offset },
    };
    return smallInstrument(changes, flatCommands(ACTUATORS)).field;
  });
  const cyclesPerPixel = 630 / 600 / 2;
  const phaseRad = tabulate(FRAME, FRAME, (i, j) => {
    const along = (j - FRAME / 2) * lyotOffsetD.x + (i - FRAME / 2) * lyotOffsetD.y;
    return -2 * Math.PI * cyclesPerPixel * along;
  }).data;
  const expected = {
    re: centred.re.map((amplitude, i) => amplitude * Math.cos(phaseRad[i])),
    im: centred.re.map((amplitude, i) => amplitude * Math.sin(phaseRad[i])),
  };
  expect(relativeError(moved, expected)).toBeLessThan(1e-10);
});

test("a detector scale magnifies the image about the star", () => {
  const psfs = [{ separationsLambdaD: [3.5] }];
  const [plain, magnified] = [1, 2].map((detectorScale) =>
    smallInstrument({ psfs, misalignment: { detectorScale } }),
  );
  expect(magnified.pixelsPerLambdaD).toBe(4);
  expect(magnified.darkHole).toEqual(plain.darkHole);
  expect(brightest(magnified.psfs, FRAME)).toEqual([16, 16 + 14]);
  const everySecond = patch(magnified.field.re, 4, 4, 2);
  expect(relativeError(everySecond, patch(plain.field.re, 10, 10))).toBeLessThan(1e-10);
});

test("a dig is done before the misalignment, which therefore keeps the commands", () => {
  const build = (misalignment: object): Build =>
    buildInstrument(smallRecipe({ dig: { contrast: 1e-5 }, misalignment }), { readFile: noFiles });
  const [before, after] = [build({}), build({ maskScale: 1.1, detectorScale: 0.9 })];
  expect(after.mirrorCommands).toEqual(before.mirrorCommands);
  expect(relativeError(after.instrument.field, before.instrument.field)).toBeGreaterThan(0.1);
});
