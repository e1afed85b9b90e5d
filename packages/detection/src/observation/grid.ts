// The terms are smooth in position, so those round a ring are interpolated from one fine grid.
// Placing a PSF at each step of every pixel's ring would take ten times as many.
import type { Position } from "@fluxfloor/contracts";
import { type Geometry, type Point, pointOf, positionAt } from "./geometry.ts";

export interface Grid {
  /** Where the terms are needed. Every searched pixel's centre is among them. */
  positions: Position[];
  /** Takes values at `positions` to those at a point of the box that `insideTest` accepts. */
  sampler(point: Point): (values: Float64Array) => number;
}

const LEAST_STEPS_PER_LAMBDA_D = 4;
/** A polynomial through this many nodes along each axis keeps an S/N to 1%. */
const NODES = 6;

/** Lagrange's weights for the nodes from −2 to 3. */
function weightsAt(fraction: number): number[] {
  const weights = [];
  for (let i = 0; i < NODES; i++) {
    let weight = 1;
    for (let j = 0; j < NODES; j++) if (j !== i) weight *= (fraction + NODES / 2 - 1 - j) / (i - j);
    weights.push(weight);
  }
  return weights;
}

export function gridOf(geometry: Geometry): Grid {
  const steps = Math.ceil(LEAST_STEPS_PER_LAMBDA_D / geometry.pixelsPerLambdaD);
  const margin = steps + NODES / 2;
  const [height, width] = [geometry.height, geometry.width].map((n) => n * steps + 2 * margin);
  const needed = new Uint8Array(height * width);
  for (const pixel of geometry.pixels) {
    const [top, left] = pointOf(pixel, geometry.width).map((at) => at * steps);
    for (let row = top + 1; row < top + 2 * margin; row++) {
      needed.fill(1, row * width + left + 1, row * width + left + 2 * margin);
    }
  }
  const positions: Position[] = [];
  const indices = Int32Array.from(needed, (isNeeded, node) => {
    const point = pointOf(node, width).map((at) => (at - margin) / steps) as Point;
    return isNeeded ? positions.push(positionAt(geometry, point)) - 1 : -1;
  });
  return {
    positions,
    sampler(point) {
      const [y, x] = [point[0] * steps + margin, point[1] * steps + margin];
      const [down, across] = [weightsAt(y % 1), weightsAt(x % 1)];
      const first = (Math.floor(y) - NODES / 2 + 1) * width + Math.floor(x) - NODES / 2 + 1;
      return (values) => {
        let sum = 0;
        for (let i = 0; i < NODES; i++) {
          const start = indices[first + i * width];
          for (let j = 0; j < NODES; j++) sum += down[i] * across[j] * values[start + j];
        }
        return sum;
      };
    },
  };
}
