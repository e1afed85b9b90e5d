import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { ClusterOptions } from "../test/support/cluster.ts";
import { copyDataFolder, throwawayPostgres } from "../test/support/postgres.ts";
import type { Figure } from "./figures.ts";
import { instrumentFile, type Source } from "./instrument.ts";
import { familySeconds } from "./memory.ts";
import { once, runFolder } from "./once.ts";
import { type Stack, startStack } from "./stack.ts";
import { benchmarkSweep } from "./sweeps.ts";

export interface Bench extends Source {
  /** How many rounds a median is taken over. */
  repeats: number;
}

/** Each export of a file in parts/ is one, by its name. Whatever it starts is ended after it. */
export type Part = (bench: Bench) => Promise<Figure[]>;

/** A stack that holds the instrument, and has computed nothing. */
export async function coldStack(bench: Bench, options?: ClusterOptions): Promise<Stack> {
  return startStack(await instrumentFile(bench), options);
}

/** The fewest datasets that the default target allows, in a batch for each of two workers. */
export const WARM_UP = { datasets: 300, batchSize: 150 };

/** A data folder whose store holds the instrument and the basis. Copying it is quicker. */
const warmFolder = once(async (bench: Bench): Promise<string> => {
  const postgres = await throwawayPostgres();
  const stack = await coldStack(bench, { databaseUrl: postgres.url });
  await stack.run(benchmarkSweep(WARM_UP));
  await stack.stop().then(postgres.stop);
  return copyDataFolder(postgres.folder, join(runFolder(), "warm"));
});

export interface WarmStack extends Stack {
  /**
   * The seconds that `run` reports, less the time for which the API, the results service and
   * Postgres kept cores from the workers. With a core to spare for them, nothing is taken off.
   */
  workersSeconds(workers: number, run: () => Promise<number>): Promise<number>;
}

/** A stack whose store and caches hold the basis of the benchmark's sweeps. */
export async function warmStack(bench: Bench, options?: ClusterOptions): Promise<WarmStack> {
  const copy = await throwawayPostgres(await warmFolder(bench));
  const stack = await startStack(undefined, { ...options, databaseUrl: copy.url });
  await stack.run(benchmarkSweep(WARM_UP));
  const servicesSeconds = (): number =>
    [stack.api, stack.results, copy].reduce((sum, { pid }) => sum + familySeconds(pid()), 0);
  return {
    ...stack,
    stop: () => stack.stop().then(copy.stop),
    async workersSeconds(workers, run) {
      const before = servicesSeconds();
      const seconds = await run();
      const spare = Math.max(availableParallelism() - workers, 0) * seconds;
      return seconds - Math.max(servicesSeconds() - before - spare, 0) / workers;
    },
  };
}
