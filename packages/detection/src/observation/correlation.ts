// One PSF is the same everywhere, so its products with an image are a correlation, whose cost is
// in proportion to the pixels. Each roll's are then read at the turned positions.
import { gemm, type Matrix, row, toSingle, zerosSingle } from "@fluxfloor/linalg";
import type { Field } from "./field.ts";
import { type Geometry, type Point, pointOf, positionAt } from "./geometry.ts";
import { templateMaker } from "./templates.ts";

export interface Correlation {
  /** At the grid's nodes: Σ share · image·PSF, from an image for each roll, before the high pass. */
  products(images: Matrix): Float64Array;
  /** The same with the PSF squared, from one image for all rolls. */
  squares(image: Matrix): Float64Array;
}

/** In pixels. Every tile has the same PSFs on the window round it, so a row of tiles is one product. */
const TILE = 8;

function stencilOf(
  { geometry, grid: { steps }, psfs }: Field,
  reach: number,
): Matrix<Float32Array> {
  const side = TILE + 2 * reach;
  const pixels = new Int32Array(side * side).map((_, p) => p);
  const window: Geometry = { ...geometry, height: side, width: side, center: [0, 0], pixels };
  const positions = Array.from({ length: (TILE * steps) ** 2 }, (_, node) =>
    positionAt(window, pointOf(node, TILE * steps).map((at) => reach + at / steps) as Point),
  );
  const placed = templateMaker(window, psfs)(positions);
  return toSingle(placed);
}

/** `reach` is how many pixels from a companion its PSF is followed. */
export function correlationOf(field: Field, reach: number): Correlation {
  const { geometry, grid, rolls } = field;
  const stencil = stencilOf(field, reach);
  const [side, span] = [TILE + 2 * reach, TILE * grid.steps];
  const [down, across] = [grid.height, grid.width].map((nodes) => Math.ceil(nodes / span));
  const [offset, width] = [grid.margin + reach, across * TILE + 2 * reach];
  const padded = new Float32Array((down * TILE + 2 * reach) * width);
  const places = geometry.pixels.map((pixel) => {
    const [y, x] = pointOf(pixel, geometry.width);
    return (y + offset) * width + x + offset;
  });
  const [windows, products] = [zerosSingle(across, side ** 2), zerosSingle(across, span ** 2)];

  function correlate(image: Float64Array, psfs: Matrix<Float32Array>): Float64Array {
    // Weights may be of any size, and single precision has a small range.
    const largest = image.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    for (let p = 0; p < places.length; p++) padded[places[p]] = image[p] / largest;
    const out = new Float64Array(grid.height * grid.width);
    for (let i = 0; i < down; i++) {
      for (let j = 0; j < across; j++) {
        for (let y = 0; y < side; y++) {
          const start = (i * TILE + y) * width + j * TILE;
          windows.data.set(padded.subarray(start, start + side), (j * side + y) * side);
        }
      }
      gemm(windows, psfs, products, { transposeB: true });
      for (let y = 0; y < span && i * span + y < grid.height; y++) {
        for (let x = 0; x < grid.width; x++) {
          const node = (Math.floor(x / span) * span + y) * span + (x % span);
          out[(i * span + y) * grid.width + x] = largest * products.data[node];
        }
      }
    }
    return out;
  }

  const [middleY, middleX] = geometry.center;
  function overRolls(valuesOf: (roll: number) => Float64Array): Float64Array {
    const sums = new Float64Array(grid.nodes.length);
    rolls.forEach(({ rollDeg, share }, r) => {
      const values = valuesOf(r);
      const [cos, sin] = [Math.cos, Math.sin].map((part) => part((rollDeg * Math.PI) / 180));
      for (let i = 0; i < sums.length; i++) {
        const y = Math.floor(grid.nodes[i] / grid.width) / grid.steps - grid.margin - middleY;
        const x = (grid.nodes[i] % grid.width) / grid.steps - grid.margin - middleX;
        sums[i] +=
          share * grid.valueAt(values, middleY + y * cos + x * sin, middleX + x * cos - y * sin);
      }
    });
    return sums;
  }

  return {
    products: (images) => overRolls((r) => correlate(row(images, r), stencil)),
    squares(image) {
      const values = correlate(image.data, { ...stencil, data: stencil.data.map((x) => x * x) });
      return overRolls(() => values);
    },
  };
}
