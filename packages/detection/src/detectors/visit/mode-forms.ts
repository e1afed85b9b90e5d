// The speckles' variance under a few filters, found mode by mode. With Q = Re(Cᴴ·diag(w)·C), two
// parts' quadratic speckles give 2·Σ σ_m²·σ_n²·Q_mn², which needs no matrix over pixels.
import type { Instrument } from "@fluxfloor/contracts";
import {
  dot,
  type Floats,
  gemm,
  type Matrix,
  matrixOf,
  multiply,
  row,
  rowRange,
  toSingle,
  zeros,
  zerosSingle,
} from "@fluxfloor/linalg";
import {
  type Aberration,
  opticsOf,
  sensitivityParts,
  squaredSensitivity,
} from "../../instrument/optics.ts";
import { linearResponse, pairsOf } from "../shared/response.ts";

/** Pairs of two modes from this faintest share of a part's light hold its square, and are left out. */
const FAINT_SHARE = 1e-3;

/** A part's modes by their places among all the parts', with its share of each one's variance. */
type Shares = Map<number, number>;

export interface ModeModel {
  /** The bright modes come first. */
  bright: number;
  /** A_lᵀ, and the real and imaginary parts of Cᵀ, for each mode's RMS over all the parts. */
  linear: Matrix;
  sensitivities: Matrix<Float32Array>[];
  parts: Shares[];
}

const keyOf = ({ kind, mode }: Aberration): string => `${kind} ${mode}`;

export function modeModel(
  instrument: Instrument,
  pixels: Int32Array,
  parts: Aberration[][],
): ModeModel {
  const all = new Map<string, Aberration>();
  for (const each of parts.flat()) {
    all.set(keyOf(each), { ...each, size: Math.hypot(each.size, all.get(keyOf(each))?.size ?? 0) });
  }
  const squares = squaredSensitivity(opticsOf(instrument, pixels, [...all.values()]));
  const ones = new Float64Array(pixels.length).fill(1);
  const perUnit = new Map(
    [...all].map(([key, { size }], m) => [key, dot(row(squares, m), ones) / size ** 2]),
  );
  const bright = new Set<string>();
  for (const part of parts) {
    const lights = part.map((each) => ({
      key: keyOf(each),
      light: each.size ** 2 * (perUnit.get(keyOf(each)) ?? 0),
    }));
    let left = FAINT_SHARE * lights.reduce((sum, { light }) => sum + light, 0);
    for (const { key, light } of lights.sort((a, b) => a.light - b.light)) {
      left -= light;
      if (left < 0) bright.add(key);
    }
  }
  const ordered = [...all].sort(([a], [b]) => Number(bright.has(b)) - Number(bright.has(a)));
  const places = new Map(ordered.map(([key], place) => [key, place]));
  const optics = opticsOf(
    instrument,
    pixels,
    ordered.map(([, aberration]) => aberration),
  );
  const shareOf = (each: Aberration): [number, number] => {
    const place = places.get(keyOf(each)) ?? 0;
    return [place, (each.size / ordered[place][1].size) ** 2];
  };
  return {
    bright: bright.size,
    linear: linearResponse(optics),
    sensitivities: sensitivityParts(optics).map((part) => toSingle(part)),
    parts: parts.map((part) => new Map(part.map(shareOf))),
  };
}

/** The operations that `modeForms` takes for one image. */
export function modeFormsWork({ bright, linear, sensitivities }: ModeModel): number {
  return 2 * bright * linear.data.length * sensitivities.length;
}

/** Some columns of a matrix, each with the root of its weight. */
interface Picks {
  columns: number[];
  factors: number[];
}

function pairPicks([p, q]: [Shares, Shares], { bright, linear }: ModeModel): Picks {
  const picks: Picks = { columns: [], factors: [] };
  for (const [m, first] of p) {
    for (const [n, second] of q) {
      if (Math.min(m, n) >= bright) continue;
      picks.columns.push(Math.min(m, n) * linear.rows + Math.max(m, n));
      picks.factors.push(Math.sqrt(2 * first * second));
    }
  }
  return picks;
}

function addGramOfPicks(
  values: Matrix<Floats>,
  { columns, factors }: Picks,
  out: Float64Array,
): void {
  const picked = zeros(values.rows, columns.length);
  for (let i = 0; i < values.rows; i++) {
    const [from, to] = [row(values, i), row(picked, i)];
    for (let k = 0; k < to.length; k++) to[k] = factors[k] * from[columns[k]];
  }
  gemm(picked, picked, matrixOf(values.rows, values.rows, out), { transposeB: true });
}

/** The bright modes' rows of Q, for each image. */
function quadraticRows(
  { bright, linear, sensitivities }: ModeModel,
  images: Matrix,
): Matrix<Float32Array> {
  const rows = zerosSingle(images.rows * bright, linear.rows);
  const weighted = zerosSingle(bright, images.cols);
  for (let i = 0; i < images.rows; i++) {
    const image = row(images, i);
    for (const part of sensitivities) {
      for (let m = 0; m < bright; m++) {
        const [from, to] = [row(part, m), row(weighted, m)];
        for (let p = 0; p < to.length; p++) to[p] = from[p] * image[p];
      }
      gemm(weighted, part, rowRange(rows, i * bright, (i + 1) * bright), {
        transposeB: true,
        beta: 1,
      });
    }
  }
  return matrixOf(images.rows, bright * linear.rows, rows.data);
}

/** The same forms as `speckleForms` gives, at a cost in proportion to the number of images. */
export function modeForms(model: ModeModel, images: Matrix, size: number): Matrix[] {
  const linear = model.parts.map((shares) => ({
    columns: [...shares.keys()],
    factors: [...shares.values()].map(Math.sqrt),
  }));
  const picks = [...linear, ...pairsOf(model.parts).map((pair) => pairPicks(pair, model))];
  const forms = picks.map(() => zeros(images.rows / size, size * size));
  for (let group = 0; group < images.rows / size; group++) {
    const own = rowRange(images, group * size, (group + 1) * size);
    const [slopes, curvatures] = [
      multiply(own, model.linear, { transposeB: true }),
      quadraticRows(model, own),
    ];
    for (const [i, each] of picks.entries()) {
      addGramOfPicks(i < linear.length ? slopes : curvatures, each, row(forms[i], group));
    }
  }
  return forms;
}
