import { crc32, inflateSync } from "node:zlib";
import type { Image } from "@fluxfloor/contracts";
import { expect, test } from "vitest";
import { controlLimitFor, thinCutoffs } from "../src/cells.ts";
import { linearAxis, logAxis } from "../src/drawing/axes.ts";
import { drawImages } from "../src/drawing/images.ts";
import { bestLimitsFigure, limitByCutoffFigures, standaloneSvg } from "../src/index.ts";
import { document, limit, position, spec } from "./results.ts";

test("the random control removes something when the cell does", () => {
  const limits = [0, 70].map((cutoff) => limit("control", 1, { cutoff }));
  expect(controlLimitFor(spec, spec.detectors[3], 1, limits)?.cutoff).toBe(70);
  expect(controlLimitFor(spec, spec.detectors[3], 0, limits)?.cutoff).toBe(0);
});

test("thinned cutoffs keep the first, the last and the best", () => {
  const thinned = thinCutoffs([...Array(2605).keys()], 30, [294]);
  expect(thinned).toEqual(expect.arrayContaining([0, 1, 2, 3, 294, 2604]));
  expect(thinned.length).toBeLessThanOrEqual(31);
});

test("markers tell worse than raw, past the rank and no limit apart", () => {
  const limits = [
    limit("raw-pooled", 8e-6),
    limit("pooled", 8.000001e-6, { cutoff: 0 }),
    limit("pooled", 2e-6, { cutoff: 1 }),
    limit("pooled", 9e-6, { cutoff: 5, pastRank: true }),
    limit("pooled", null, { cutoff: 20, pastRank: true }),
  ];
  const svg = limitByCutoffFigures(spec, { limits, best: [] }, position)[1].draw({
    document,
    width: 800,
  });
  const markers = [...svg.querySelectorAll(".limits path")];
  const [equal, better, worse, none] = markers.map((marker) => marker.getAttribute("d"));
  expect(equal).toBe(better);
  expect(new Set([better, worse, none]).size).toBe(3);
  expect(markers.map((marker) => marker.getAttribute("fill") === "none")).toEqual([
    false,
    false,
    true,
    true,
  ]);
  expect(svg.querySelector('[data-mark="legend"]')?.textContent).toContain(
    "worse than raw-pooledpast the rankno limit",
  );
});

test("a sweep in which no cell has a limit still draws", () => {
  const limits = [limit("raw-pooled", null), limit("pooled", null, { cutoff: 0 })];
  const figures = [
    ...limitByCutoffFigures(spec, { limits, best: limits }, position),
    bestLimitsFigure([{ name: "a", best: limits }], position),
  ];
  const drawn = figures.map((figure) => standaloneSvg(figure, document)).join("");
  expect(drawn).not.toMatch(/NaN|Infinity|undefined/);
  expect(drawn).toContain("not reached");
});

test.each([
  [1e-12, 1],
  [2e-7, 9e-6],
  [2.9e-7, 3.1e-7],
])("a log axis from %d to %d has distinct labels inside it", (low, high) => {
  const axis = logAxis("", [low, high]);
  const ticks = axis.ticks(6);
  expect(new Set(ticks.map(axis.format)).size).toBe(ticks.length);
  expect(ticks.length).toBeGreaterThanOrEqual(2);
  expect(ticks.filter((tick) => tick < low || tick > high)).toEqual([]);
});

test("an image is a valid PNG with its first row at the bottom, clear where it has no value", () => {
  const image: Image = {
    height: 2,
    width: 2,
    center: [0.5, 0.5],
    pixelsPerLambdaD: 1,
    values: [0, 1, null, 0.5],
  };
  const svg = drawImages({ document, width: 400 }, [{ heading: "", image }], {
    axis: linearAxis("", [0, 1]),
    scheme: "viridis",
  });
  const png = Buffer.from(
    svg.querySelector("image")?.getAttribute("href")?.split(",")[1] ?? "",
    "base64",
  );
  const chunks = new Map<string, Buffer>();
  for (let at = 8; at < png.length; at += png.readUInt32BE(at) + 12) {
    const body = png.subarray(at + 4, at + 8 + png.readUInt32BE(at));
    expect(png.readUInt32BE(at + 4 + body.length)).toBe(crc32(body));
    chunks.set(body.toString("latin1", 0, 4), body.subarray(4));
  }
  const width = chunks.get("IHDR")?.readUInt32BE(0) ?? 0;
  const lines = inflateSync(chunks.get("IDAT") as Buffer);
  const corners = [1, width, lines.length - width, lines.length - 1].map((at) => lines[at]);
  expect(corners).toEqual([0, 128, 1, 255]);
  expect(chunks.get("PLTE")?.subarray(-3).toString("hex")).toBe("fde725");
});
