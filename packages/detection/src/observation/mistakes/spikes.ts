// Sources that are one or two pixels of a frame, and so sharper than any light through the telescope.
import type { Warning } from "@fluxfloor/contracts";
import { matrixOf, row, toDouble } from "@fluxfloor/linalg";
import { rolledBy } from "../../instrument/positions.ts";
import { median, robustMoments } from "../../math/select.ts";
import { neighbours } from "../alignment/images.ts";
import { ringLimit } from "../findings.ts";
import { type Geometry, pointOf } from "../geometry.ts";
import { peakAt } from "../peaks.ts";
import { indicesOf, meansOf } from "../rolls.ts";
import { firstPass } from "../search.ts";
import type { Searched } from "../searched.ts";
import { SUBTRACTED_BELOW } from "../sources.ts";
import { BEYOND_DOUBT, mendedTrial, placeText, repeatedIn } from "./trials.ts";

interface Spike {
  /** Its index among the searched pixels. */
  pixel: number;
  /** Over its neighbours, in the roll's mean less the starlight. */
  excess: number;
}

/** In the spread of all the excesses at about that separation. */
const OUTSTANDING = 6;
/** The share of a pixel's value that its neighbours lack. A PSF's peak has 0.7 at 2 pixels to λ/D. */
const SHARP = 0.75;
/** The S/N below which a spike has no part in the findings. */
const SHOWING = 2.5;
/** The factor on a ring's limit that is worth a warning. */
const SPOILT = 2;

/** Each roll's mean less the starlight, whose gain is a median, which no spike can move. */
function residualsOf({ input, first }: Searched): Float64Array[] {
  const { table, values } = input.frames;
  const references = indicesOf(table, "reference");
  const rolls = first.field.rolls.map(({ frames }) => frames);
  const means = meansOf(table, values, rolls);
  const own = rolls.map((_, r) => row(means, r));
  const base =
    references.length > 0
      ? meansOf(table, values, [references]).data
      : own[0].map((_, p) => median(Float64Array.from(own, (mean) => mean[p])));
  const starlight = robustMoments(base);
  return own.map((mean) => {
    if (references.length === 0 && own.length === 1) return mean;
    const { middle } = robustMoments(mean);
    const gains = mean.map((value, p) => (value - middle) / (base[p] - starlight.middle));
    const bright = gains.filter((_, p) => base[p] > starlight.middle + starlight.spread);
    const gain = median(bright) || 0;
    return mean.map((value, p) => value - middle - gain * (base[p] - starlight.middle));
  });
}

function spikesOf(
  { height, width, pixels }: Geometry,
  residual: Float64Array,
  rings: number[][],
): Spike[] {
  const image = matrixOf(height, width, new Float64Array(height * width).fill(Number.NaN));
  for (const [p, pixel] of pixels.entries()) image.data[pixel] = residual[p];
  const excesses = residual.map(
    (value, p) => value - median(neighbours(image, ...pointOf(pixels[p], width))) || 0,
  );
  return rings.flatMap((ring) => {
    const { spread } = robustMoments(Float64Array.from(ring, (p) => excesses[p]));
    return ring
      .filter((p) => Math.abs(excesses[p]) > OUTSTANDING * spread)
      .filter((p) => excesses[p] / residual[p] > SHARP)
      .map((pixel) => ({ pixel, excess: excesses[pixel] }));
  });
}

/** Names the frame whose value at a pixel lies furthest from the median of its star's frames. */
function culpritOf({ input: { frames } }: Searched, pixel: number): string {
  const { table, values } = frames;
  const apart = (["target", "reference"] as const).flatMap((star) => {
    const own = indicesOf(table, star);
    const column = Float64Array.from(own, (t) => row(values, t)[pixel]);
    const { middle } = robustMoments(column);
    return own.map((t, i) => ({ t, by: Math.abs(column[i] - middle), isTold: own.length > 2 }));
  });
  const [worst, next] = apart.sort((a, b) => b.by - a.by);
  const { index, file } = table[worst.t];
  return worst.isTold && worst.by > 3 * next.by ? ` of frame ${index} in ${file}` : "";
}

/** Takes every spike out, and warns of those that made a source of either sign. */
export function spikeWarnings(searched: Searched): Warning[] {
  const { input, first, positions, pixelsSearched } = searched;
  const { geometry, rolls } = first.field;
  const rings: number[][] = [];
  for (const [p, { separation }] of positions.entries()) {
    rings[Math.floor(separation)] ??= [];
    rings[Math.floor(separation)].push(p);
  }
  const given = repeatedIn(input, first.passes);
  const spikes = residualsOf(searched).flatMap((residual, roll) =>
    spikesOf(geometry, residual, rings).map((spike) => {
      const position = rolledBy(positions[spike.pixel], -rolls[roll].rollDeg);
      return { ...spike, roll, position, before: given.test(position) };
    }),
  );
  const showing = spikes.filter(
    ({ before }) => Math.abs(before.fluxRatio) > SHOWING * before.fluxRatioError,
  );
  if (showing.length === 0) return [];
  const values = toDouble(input.frames.values);
  for (const { roll, pixel, excess } of spikes) {
    for (const t of rolls[roll].frames) row(values, t)[pixel] -= excess;
  }
  const [mended] = firstPass(mendedTrial(searched, { values })).passes;
  const limitAt = ringLimit(input.plan.spec.target);
  const sources = showing.flatMap(({ pixel, position, before }) => {
    const size = Math.abs(before.fluxRatio);
    if (!(Math.abs(mended.test(position).fluxRatio) < size / 2)) return [];
    const { pValue } = peakAt(position, { ...before, fluxRatio: size });
    const [limit, mendedLimit] = [given, mended].map(({ test }) =>
      limitAt(test, position.separation),
    );
    const reportedBelow = before.fluxRatio > 0 ? SUBTRACTED_BELOW : BEYOND_DOUBT;
    // Several spikes on one ring hide each other, but still spoil its limit.
    const matters =
      pValue * pixelsSearched < reportedBelow || (limit ?? 0) > SPOILT * (mendedLimit ?? Infinity);
    return matters ? { pixel, position, ...before } : [];
  });
  if (sources.length === 0) return [];
  const { pixel, position, fluxRatio } = sources.reduce((a, b) =>
    Math.abs(b.score) > Math.abs(a.score) ? b : a,
  );
  const [y, x] = input.frames.points[pixel].map((at, axis) => at + input.camera.origin[axis]);
  const others = new Set(sources.map((source) => source.pixel)).size - 1;
  const message = `The ${fluxRatio < 0 ? "negative " : ""}source at ${placeText(position)} is sharper than the PSF: most of it is the pixel at row ${y}, column ${x} (from 0)${culpritOf(searched, pixel)}.${others > 0 ? ` Other such pixels: ${others}.` : ""} A cosmic ray, a hot pixel or a fill value does that. Flag it in DQ, or make it NaN.`;
  return [{ code: "sharp-source", message }];
}
