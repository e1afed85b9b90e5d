export type { BackendInfo, Completion, ProductOptions, Spectrum } from "./backend.ts";
export { blasSearch, SLOW_PATH_NOTICE } from "./find-backend.ts";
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
  tabulate,
  toDouble,
  transpose,
  zeros,
  zerosSingle,
} from "./matrix.ts";
export {
  addGram,
  blasInfo,
  complete,
  gemm,
  leadingEigen,
  multiply,
  rowSpace,
  setBlasThreads,
  solvePositive,
  subtract,
  symmetricEigen,
} from "./operations.ts";
