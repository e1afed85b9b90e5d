import { expect, it } from "vitest";
import { drawnAt, northUp } from "../src/observation/north-up.ts";

// One bright pixel, 5 pixels along +column from the star.
const values = Array.from({ length: 11 * 13 }, (_, p) => Number(p === 4 * 13 + 11));
const image = { height: 11, width: 13, center: [4, 6], pixelsPerLambdaD: 2.5, values };

it.each([
  ["north", { northDeg: 0, eastDeg: 90 }, 0, [0, 2]],
  ["east", { northDeg: -90, eastDeg: 0 }, 0, [-2, 0]],
  ["west, in mirrored frames", { northDeg: -90, eastDeg: 180 }, 0, [2, 0]],
  ["east, at a later roll", { northDeg: -120, eastDeg: -30 }, 30, [-2, 0]],
])("draws a source that lies %s there, under its ring", (_, sky, rollDeg, expected) => {
  const { values, width, center, pixelsPerLambdaD } = northUp(image, sky, rollDeg);
  const cells = [...values.keys()].filter((cell) => values[cell] === 1);
  const middle = (place) => cells.reduce((sum, cell) => sum + place(cell), 0) / cells.length;
  const x = (middle((cell) => cell % width) - center[1]) / pixelsPerLambdaD;
  const y = (middle((cell) => Math.floor(cell / width)) - center[0]) / pixelsPerLambdaD;
  expect(Math.hypot(x - expected[0], y - expected[1])).toBeLessThan(0.02);
  const angle = (drawnAt({ separation: 2, angleDeg: -rollDeg }, sky).angleDeg * Math.PI) / 180;
  expect(Math.hypot(x - 2 * Math.cos(angle), y - 2 * Math.sin(angle))).toBeLessThan(0.02);
});
