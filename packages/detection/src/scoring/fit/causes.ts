// Why frames do not fit: each ordinary mistake is undone in turn, to see whether they then do.
import type { FitCheck } from "@fluxfloor/contracts";
import { toSingle, zerosSingle } from "@fluxfloor/linalg";
import { INTENSITY_SCALE } from "../../instrument/optics.ts";
import { median } from "../../math/select.ts";
import type { Frames } from "../../sources/frames.ts";
import { allFit, fits, type Norm } from "./nulls.ts";
import { average, type Description, describe, type Spot } from "./summaries.ts";

/** One stack of a user's frames, beside what the sweep expects of it. */
export interface CheckedStack {
  frames: Frames;
  found: Description;
  norm: Norm;
  isReference: boolean;
  /** The number of its first frame, among the target's or the references. */
  firstFrame: number;
  pixels: Int32Array;
  height: number;
  width: number;
  /** A scaled intensity anywhere in one of its frames; not finite where there is none. */
  valueAt(frame: number, pixel: number): number;
}

export interface Cause {
  /** The check that shows it best. */
  check: FitCheck["name"];
  text: string;
}

const MOST_PIXELS = 50;
const MOST_SHIFT = 3;
/** No change of wavefront error between a sweep and its frames is taken to be this large. */
const UNITS_APART = 100;

export function short(value: number): string {
  const rounded = Number(value.toPrecision(2));
  return Math.abs(rounded) >= 1000 || Math.abs(rounded) < 0.01
    ? rounded.toExponential()
    : `${rounded}`;
}

function rowAndColumn({ pixels, width }: CheckedStack, place: number): [number, number] {
  return [Math.floor(pixels[place] / width), pixels[place] % width];
}

export function pixelText(stack: CheckedStack, { place }: Spot): string {
  const [row, column] = rowAndColumn(stack, place);
  return `row ${row}, column ${column}`;
}

export function valueText(stack: CheckedStack, spot: Spot): string {
  return `frame ${stack.firstFrame + spot.frame}, ${pixelText(stack, spot)}`;
}

/** The dark hole's mean intensity, and the sweep's. */
export function levelsOf({ found, norm }: CheckedStack): { own: number; expected: number } {
  const expected = average(norm.mean) + average(norm.nominal);
  return { own: expected + average(found.excess.map((z, p) => z * norm.deviation[p])), expected };
}

export function scatterRatio({ found, norm }: CheckedStack): number {
  return Math.exp(found.scatter - norm.ranges.scatter.typical);
}

/** The frames with each intensity changed. */
function changed(
  { frames, norm }: CheckedStack,
  change: (intensity: number, t: number, p: number) => number,
): Frames {
  const out = zerosSingle(frames.rows, frames.cols);
  for (let t = 0; t < out.rows; t++) {
    for (let p = 0; p < out.cols; p++) {
      const intensity = frames.data[t * frames.stride + p] + norm.nominal[p];
      out.data[t * out.cols + p] = change(intensity, t, p) - norm.nominal[p];
    }
  }
  return out;
}

function fitsAfter(
  stack: CheckedStack,
  change: (intensity: number, t: number, p: number) => number,
): boolean {
  // A correction that is a little too large leaves faint pixels below 0.
  return allFit(stack.norm, { ...describe(changed(stack, change), stack.norm), negative: 0 });
}

function logarithm(stack: CheckedStack): Cause | null {
  const { found, norm } = stack;
  const means = found.excess.map((z, p) => norm.nominal[p] + norm.mean[p] + z * norm.deviation[p]);
  if (median(means) > -INTENSITY_SCALE) return null;
  return {
    check: "lowest-value",
    text: "Most values are below −1: they look like logarithms. Give the intensities themselves.",
  };
}

/** A hot pixel stands alone, where a source lifts its neighbours too. */
function standsAlone(
  { excess }: Description,
  { deviation, templates }: Norm,
  place: number,
): boolean {
  const around = templates.neighbours.flatMap(({ before, after }) => [before[place], after[place]]);
  const others = Float64Array.from(
    around.filter((p) => p !== place),
    (p) => excess[p] * deviation[p],
  );
  return others.length === 0 || median(others) / (excess[place] * deviation[place]) < 0.35;
}

function badPixels(stack: CheckedStack): Cause | null {
  const { norm } = stack;
  const frames = toSingle(stack.frames);
  const [values, always]: Spot[][] = [[], []];
  for (let found = stack.found; !allFit(norm, found); found = describe(frames, norm)) {
    const name = (["spike", "offset", "negative"] as const).find(
      (each) => !fits(norm, found, each),
    );
    if (!name || values.length + always.length >= MOST_PIXELS) return null;
    const spot = found.spots[name];
    const at = (t: number): number => t * frames.cols + spot.place;
    if (name !== "offset") {
      const own = new Float64Array(frames.rows).map((_, t) => frames.data[at(t)]);
      own[spot.frame] = norm.mean[spot.place];
      frames.data[at(spot.frame)] = median(own);
      values.push(spot);
    } else if (standsAlone(found, norm, spot.place)) {
      const offset = found.excess[spot.place] * norm.deviation[spot.place];
      for (let t = 0; t < frames.rows; t++) frames.data[at(t)] -= offset;
      always.push(spot);
    } else return null;
  }
  const listed = values
    .slice(0, 5)
    .map((spot) => valueText(stack, spot))
    .join("; ");
  const more = values.length > 5 ? ` and ${values.length - 5} more` : "";
  const list = JSON.stringify(always.map(({ place }) => rowAndColumn(stack, place)));
  const texts = [
    values.length > 0 &&
      `They fit but for ${listed}${more}, as with a cosmic ray or a fill value. Set such values to NaN, or flag them in DQ.`,
    always.length > 0 &&
      `They fit but for pixels that are off in every frame, as hot ones are. Run the sweep again with these in its badPixels: ${list}.`,
  ];
  return { check: "outlying-pixel", text: texts.filter(Boolean).join(" ") };
}

type Move = [name: string, source: (row: number, column: number) => [number, number]];

function movesOf({ height, width }: CheckedStack): Move[] {
  const [bottom, right] = [height - 1, width - 1];
  const steps = Array.from({ length: 2 * MOST_SHIFT + 1 }, (_, i) => i - MOST_SHIFT);
  const signed = (step: number): string => (step > 0 ? `+${step}` : `${step}`);
  const shifts = steps.flatMap((down) =>
    steps.map(
      (across): Move => [
        `shifted by ${signed(down)} in row and ${signed(across)} in column`,
        (row, column) => [row + down, column + across],
      ],
    ),
  );
  return [
    ["transposed: rows and columns are swapped", (row, column) => [column, row]],
    ["flipped top to bottom", (row, column) => [bottom - row, column]],
    ["flipped left to right", (row, column) => [row, right - column]],
    ["turned by 180°", (row, column) => [bottom - row, right - column]],
    ["turned by 90° from +column towards +row", (row, column) => [column, right - row]],
    ["turned by 90° from +row towards +column", (row, column) => [bottom - column, row]],
    ["transposed about the other diagonal", (row, column) => [right - column, bottom - row]],
    ...shifts,
  ];
}

function geometry(stack: CheckedStack): Cause | null {
  const { norm, height, width, pixels, valueAt } = stack;
  const misfit = (found: Description): number =>
    Math.max(
      ...(["levelPattern", "scatterPattern"] as const).map(
        (name) => found[name] / norm.ranges[name].high,
      ),
    );
  const before = misfit(stack.found);
  if (!(before > 1) && fits(norm, stack.found, "shift")) return null;
  const tried = movesOf(stack).map(([name, source]) => {
    const sources = pixels.map((_, p) => {
      const [row, column] = source(...rowAndColumn(stack, p));
      return row >= 0 && row < height && column >= 0 && column < width ? row * width + column : -1;
    });
    const moved = changed(stack, (intensity, t, p) => {
      const value = sources[p] < 0 ? Number.NaN : valueAt(t, sources[p]);
      return Number.isFinite(value) ? value : intensity;
    });
    return { name, after: misfit(describe(moved, norm)) };
  });
  const { name, after } = tried.reduce((a, b) => (b.after < a.after ? b : a));
  if (after > Math.max(Math.min(1, before / 1.2), before / 3)) return null;
  return {
    check: "level-pattern",
    text: `They look ${name}, and their pattern fits once that is undone.`,
  };
}

function starlight(stack: CheckedStack): Cause | null {
  const { found, norm } = stack;
  const restored = (intensity: number, _: number, p: number): number => intensity + norm.nominal[p];
  if (fits(norm, found, "level") || !fitsAfter(stack, restored)) return null;
  return {
    check: "level",
    text: "They fit with the nominal starlight added. Leave it in the frames.",
  };
}

function background(stack: CheckedStack): Cause | null {
  const { found, norm } = stack;
  const offset =
    average(found.excess.map((z, p) => z / norm.deviation[p])) /
    average(norm.deviation.map((each) => each ** -2));
  if (fits(norm, found, "level") || !fitsAfter(stack, (intensity) => intensity - offset))
    return null;
  const text = `They fit once an even background of ${short(offset / INTENSITY_SCALE)} is subtracted.`;
  return { check: "level", text };
}

function units(stack: CheckedStack): Cause | null {
  const { own, expected } = levelsOf(stack);
  const ratio = own / expected;
  const peak = stack.isReference ? "referenceStarPeak" : "starPeak";
  const isFar = (factor: number): boolean => Math.abs(Math.log(factor)) > Math.log(UNITS_APART);
  if (isFar(ratio) && isFar(scatterRatio(stack))) {
    const text = `They look like counts, or another unit than contrast. Give ${peak}, the unocculted star's peak in that unit.`;
    return { check: "level", text };
  }
  if (fits(stack.norm, stack.found, "level") || !fitsAfter(stack, (intensity) => intensity / ratio))
    return null;
  const text = `They fit once divided by ${short(ratio)}: the wavefront error is ${ratio > 1 ? "larger" : "smaller"} than the sweep's, or ${peak} is off by that.`;
  return { check: "level", text };
}

function noise(stack: CheckedStack): Cause | null {
  if (fits(stack.norm, stack.found, "scatter")) return null;
  const size = scatterRatio(stack) > 1 ? "more" : "less";
  const text = `They seem to have ${size} wavefront error or photon noise than the sweep. Run one with their noise.`;
  return { check: "scatter", text };
}

function source(stack: CheckedStack): Cause | null {
  const { found, norm, isReference } = stack;
  const spot = found.spots.offset;
  if (fits(norm, found, "offset") || found.excess[spot.place] < 0) return null;
  const cure = isReference
    ? "Reference frames must hold none: are the target's frames among them?"
    : "Run a sweep with a companion there.";
  return {
    check: "outlying-pixel",
    text: `A source may lie near ${pixelText(stack, spot)}. ${cure}`,
  };
}

export function likelyCause(stack: CheckedStack): Cause {
  for (const attempt of [
    logarithm,
    badPixels,
    geometry,
    starlight,
    background,
    units,
    noise,
    source,
  ]) {
    const cause = attempt(stack);
    if (cause) return cause;
  }
  const text =
    "No one mistake explains it. Check the centring, and that the instrument and the noise are the frames' own.";
  return { check: "level-pattern", text };
}
