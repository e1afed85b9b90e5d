export type { BackendInfo, Completion, ProductOptions, Spectrum } from "./backend.ts";
export { blasSearch } from "./find-backend.ts";
export { inHugePages } from "./huge-pages.ts";
export {
  columnRange,
  copyInto,
  dot,
  type Floats,
  type Matrix,
  matrixOf,
  row,
  rowRange,
  scaleColumns,
  tabulate,
  toDouble,
  toSingle,
  transpose,
  zeros,
  zerosSingle,
} from "./matrix.ts";
export {
  addGram,
  blasInfo,
  complete,
  gemm,
  inverseFactor,
  leadingEigen,
  multiply,
  rowSpace,
  setBlasThreads,
  solvePositive,
  subtract,
  symmetricEigen,
} from "./operations.ts";
export { type SlowPath, slowPath } from "./slow-path.ts";
