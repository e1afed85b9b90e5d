// The terms are smooth in position, so those round a ring are interpolated from one fine grid.
// Placing a PSF at each step of every pixel's ring would take ten times as many.
import type { Position } from "@fluxfloor/contracts";
import { type Geometry, type Point, pointOf, positionAt } from "./geometry.ts";

/** Values on the grid are arrays of `height` × `width` nodes, which cover the box and a margin. */
export interface Grid {
  height: number;
  width: number;
  /** Nodes to a pixel, along each axis. */
  steps: number;
  /** In pixels. */
  margin: number;
  /** The nodes from which any point that `insideTest` accepts is interpolated, and their positions. */
  nodes: Int32Array;
  positions: Position[];
  /** An array of the whole grid, from the values at `nodes`. */
  spread(values: Float64Array): Float64Array;
  /** At a row and column of the box. It is 0 beyond the margin. */
  valueAt(values: Float64Array, row: number, column: number): number;
}

const LEAST_STEPS_PER_LAMBDA_D = 4;
/** A polynomial through this many nodes along each axis keeps an S/N to 1%. */
const NODES = 6;
/** In λ/D. A companion that a roll takes further out of the box leaves little light in it. */
const MARGIN = 2;

/** Lagrange's weights for the nodes from −2 to 3. */
function weighNodes(x: number, weights: Float64Array): void {
  const [low, middle, high] = [(x + 2) * (x + 1), x * (x - 1), (x - 2) * (x - 3)];
  weights[0] = ((x + 1) * middle * high) / -120;
  weights[1] = ((x + 2) * middle * high) / 24;
  weights[2] = (low * (x - 1) * high) / -12;
  weights[3] = (low * x * high) / 12;
  weights[4] = (low * middle * (x - 3)) / -24;
  weights[5] = (low * middle * (x - 2)) / 120;
}

export function gridOf(geometry: Geometry): Grid {
  const steps = Math.ceil(LEAST_STEPS_PER_LAMBDA_D / geometry.pixelsPerLambdaD);
  const margin = Math.ceil(MARGIN * geometry.pixelsPerLambdaD) + NODES / 2;
  const [height, width] = [geometry.height, geometry.width].map((n) => (n + 2 * margin) * steps);
  const reach = steps + NODES / 2 - 1;
  const needed = new Uint8Array(height * width);
  for (const pixel of geometry.pixels) {
    const [y, x] = pointOf(pixel, geometry.width).map((at) => (at + margin) * steps);
    for (let row = y - reach; row <= y + reach; row++) {
      needed.fill(1, row * width + x - reach, row * width + x + reach + 1);
    }
  }
  const nodes = new Int32Array(needed.length).map((_, node) => node).filter((node) => needed[node]);
  const [down, across] = [0, 1].map(() => new Float64Array(NODES));
  return {
    height,
    width,
    steps,
    margin,
    nodes,
    positions: Array.from(nodes, (node) =>
      positionAt(geometry, pointOf(node, width).map((at) => at / steps - margin) as Point),
    ),
    spread(values) {
      const all = new Float64Array(height * width);
      for (let i = 0; i < nodes.length; i++) all[nodes[i]] = values[i];
      return all;
    },
    valueAt(values, row, column) {
      const y = (row + margin) * steps;
      const x = (column + margin) * steps;
      const top = Math.floor(y) - NODES / 2 + 1;
      const left = Math.floor(x) - NODES / 2 + 1;
      if (top < 0 || left < 0 || top + NODES > height || left + NODES > width) return 0;
      weighNodes(y - Math.floor(y), down);
      weighNodes(x - Math.floor(x), across);
      let sum = 0;
      for (let i = 0; i < NODES; i++) {
        const start = (top + i) * width + left;
        let line = 0;
        for (let j = 0; j < NODES; j++) line += across[j] * values[start + j];
        sum += down[i] * line;
      }
      return sum;
    },
  };
}
