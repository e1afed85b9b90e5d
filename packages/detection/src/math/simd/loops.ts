// The loops that visit every pixel of every frame, in WebAssembly SIMD. Rows are copied through
// its memory, which stays in the processor's cache, and are padded there to whole vectors.
import { type Matrix, row } from "@fluxfloor/linalg";
import { BINARY } from "./generated/binary.ts";

type Frames = Matrix<Float32Array>;

interface Exports {
  memory: WebAssembly.Memory;
  intensityChange(...addresses: number[]): void;
  addDeviations(...addresses: number[]): void;
  measureDealt(...addresses: number[]): void;
}

/** Writes the mean and variance of the frames of a pool that `dealt` lists. */
export type DealtMeasure = (dealt: Int32Array, mean: Float64Array, variance: Float64Array) => void;

export interface Loops {
  intensityChange(field: Float32Array, changes: Frames): void;
  sums(frames: Frames, sums: Float64Array, squares: Float64Array): void;
  dealer(pool: Frames): DealtMeasure;
}

const PAGE_BYTES = 65_536;
const FRAMES_AT_ONCE = 5;

/** Memory for some rows of single precision, and the address of each. */
function layOut(
  { memory }: Exports,
  rows: number,
  pixels: number,
): { rowBytes: number; single(row: number): Float32Array; double(row: number): Float64Array } {
  const rowBytes = 16 * Math.ceil(pixels / 4);
  const lacking = rows * rowBytes - memory.buffer.byteLength;
  if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
  const { buffer } = memory;
  return {
    rowBytes,
    single: (index) => new Float32Array(buffer, index * rowBytes, pixels),
    double: (index) => new Float64Array(buffer, index * rowBytes, pixels),
  };
}

function intensityChange(wasm: Exports, field: Float32Array, changes: Frames): void {
  const pixels = field.length / 2;
  const { rowBytes, single } = layOut(wasm, 4, pixels);
  const [re, im, fieldRe, fieldIm] = [0, 1, 2, 3].map(single);
  fieldRe.set(field.subarray(0, pixels));
  fieldIm.set(field.subarray(pixels));
  for (let i = 0; i < changes.rows; i++) {
    const change = row(changes, i);
    re.set(change.subarray(0, pixels));
    im.set(change.subarray(pixels));
    wasm.intensityChange(0, rowBytes, 2 * rowBytes, 3 * rowBytes, rowBytes);
    change.set(re);
  }
}

function sums(
  wasm: Exports,
  frames: Frames,
  outSums: Float64Array,
  outSquares: Float64Array,
): void {
  // A row of double precision takes two places.
  const [sumsAt, squaresAt, firstAt, framesAt] = [0, 2, 4, 5];
  const { rowBytes, single, double } = layOut(wasm, framesAt + FRAMES_AT_ONCE, frames.cols);
  const places = Array.from({ length: FRAMES_AT_ONCE }, (_, i) => single(framesAt + i));
  const [ownSums, ownSquares] = [double(sumsAt).fill(0), double(squaresAt).fill(0)];
  single(firstAt).set(row(frames, 0));
  for (let start = 1; start < frames.rows; start += FRAMES_AT_ONCE) {
    const count = Math.min(FRAMES_AT_ONCE, frames.rows - start);
    for (let i = 0; i < count; i++) places[i].set(row(frames, start + i));
    const rows = [framesAt, framesAt + count, firstAt, sumsAt, squaresAt, 1];
    wasm.addDeviations(...rows.map((index) => index * rowBytes));
  }
  outSums.set(ownSums);
  outSquares.set(ownSquares);
}

/** A pool is copied in once, and stays until another is dealt. */
function dealers(wasm: Exports): Loops["dealer"] {
  let held: DealtMeasure | undefined;
  return (pool) => {
    const [meanAt, varianceAt, poolAt] = [0, 2, 4];
    const listRows = Math.ceil(pool.rows / pool.cols);
    const measure: DealtMeasure = (dealt, mean, variance) => {
      const { rowBytes, single, double } = layOut(wasm, poolAt + pool.rows + listRows, pool.cols);
      for (let i = 0; held !== measure && i < pool.rows; i++) single(poolAt + i).set(row(pool, i));
      held = measure;
      const listAt = (poolAt + pool.rows) * rowBytes;
      const list = new Int32Array(wasm.memory.buffer, listAt, dealt.length);
      for (let i = 0; i < dealt.length; i++) list[i] = (poolAt + dealt[i]) * rowBytes;
      const outputs = [meanAt * rowBytes, varianceAt * rowBytes];
      wasm.measureDealt(listAt, listAt + list.byteLength, ...outputs, rowBytes, 1 / dealt.length);
      mean.set(double(meanAt));
      variance.set(double(varianceAt));
    };
    return measure;
  };
}

function load(): Loops | null {
  try {
    const module = new WebAssembly.Module(BINARY);
    const [wasm, forPools] = [0, 1].map(
      () => new WebAssembly.Instance(module).exports as unknown as Exports,
    );
    return {
      intensityChange: intensityChange.bind(null, wasm),
      sums: sums.bind(null, wasm),
      dealer: dealers(forPools),
    };
  } catch {
    return null;
  }
}

let loaded: Loops | null | undefined;

/** Null without SIMD, or where `ulimit -v` refuses the address space that WebAssembly reserves. */
export function simdLoops(): Loops | null {
  if (loaded === undefined) loaded = load();
  return loaded;
}
