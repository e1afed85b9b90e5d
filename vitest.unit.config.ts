// The tests that are quick enough to run at every save. `npm test` runs these and all the others.
import { defineConfig } from "vitest/config";

const NEED_OTHER_PROGRAMS = [
  "services/results/test/*",
  "packages/cli/test/postgres.test.ts",
  "packages/runtime/test/queue.test.ts",
  "packages/linalg/test/libraries.test.ts",
  "packages/formats/test/{cube,python,shared-data}.test.ts",
];

const LONG_COMPUTATIONS = [
  "packages/detection/test/{band,digits,extensions,fast-paths,fit,learned,limits}.test.ts",
  "packages/detection/test/{observation,observer,photons,random,recombined,reference}.test.ts",
  "packages/detection/test/{rolls,search,series,terms}.test.ts",
  "packages/formats/test/{fits,instrument-import}.test.ts",
  "packages/optics/test/{band,builtin,digging,files,flight,imaging,misalignment}.test.ts",
];

export default defineConfig({
  test: {
    include: ["{packages,services}/*/test/**/*.test.ts"],
    exclude: [...NEED_OTHER_PROGRAMS, ...LONG_COMPUTATIONS],
    setupFiles: ["test/support/each-unit-file.ts"],
    // Importing the packages anew for each file would take longer than the tests.
    isolate: false,
    unstubEnvs: true,
    testTimeout: 60_000,
    maxWorkers: 2,
  },
});
