import { defineConfig } from "vitest/config";

const OF_PACKAGES = "{packages,services}/*/test/**/*.test.ts";

/** These start the built command, Postgres or Redis. */
const SERVERS = [
  "test/*/**/*.test.ts",
  "services/results/test/*.test.ts",
  "packages/cli/test/postgres.test.ts",
  "packages/runtime/test/queue.test.ts",
];

/** This one chooses its BLAS, which a process does only once. */
const DIGITS = "packages/detection/test/digits.test.ts";

/** Too slow to run at every save. */
const SLOW = [
  "test/*.test.ts",
  "packages/linalg/test/libraries.test.ts",
  "packages/detection/test/{band,extensions,fast-paths,fit,learned,limits,mistakes}.test.ts",
  "packages/detection/test/{observation,observer,photons,random,recombined,reference}.test.ts",
  "packages/detection/test/{rolls,scoring,search,series,simulated-visits,sources,terms}.test.ts",
  "packages/formats/test/{cube,fits,instrument-import,python,shared-data}.test.ts",
  "packages/optics/test/{band,builtin,digging,files,flight,imaging,misalignment}.test.ts",
];

const project = (name: string, test: object) => ({
  test: {
    name,
    // Importing the packages anew for each file would take longer than most files' tests.
    isolate: false,
    setupFiles: ["test/support/each-unit-file.ts"],
    unstubEnvs: true,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    ...test,
  },
});

export default defineConfig({
  test: {
    reporters: ["default", "./test/support/totals-reporter.ts"],
    // One more than two cores, since a test of servers spends much of its time waiting.
    maxWorkers: 3,
    // They start in the order of their names.
    projects: [
      project("servers", {
        include: SERVERS,
        globalSetup: ["test/support/each-run.ts"],
        setupFiles: ["test/support/each-file.ts"],
      }),
      project("slow", { include: SLOW }),
      project("unit", { include: [OF_PACKAGES], exclude: [...SERVERS, ...SLOW, DIGITS] }),
      project("version", { include: [DIGITS], isolate: true, unstubEnvs: false }),
    ],
  },
});
