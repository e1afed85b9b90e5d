import { join } from "node:path";
import type { ClusterOptions } from "../test/support/cluster.ts";
import { copyDataFolder, throwawayPostgres } from "../test/support/postgres.ts";
import type { Figure } from "./figures.ts";
import { instrumentFile, type Source } from "./instrument.ts";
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
  const stack = await coldStack(bench);
  await stack.run(benchmarkSweep(WARM_UP));
  await stack.stop();
  return copyDataFolder(stack.postgres.folder, join(runFolder(), "warm"));
});

/** A stack whose store and caches hold the basis of the benchmark's sweeps. */
export async function warmStack(bench: Bench, options?: ClusterOptions): Promise<Stack> {
  const copy = await throwawayPostgres(await warmFolder(bench));
  const postgres = { ...copy, createDatabase: async (): Promise<string> => copy.url };
  const stack = await startStack(undefined, { ...options, postgres });
  await stack.run(benchmarkSweep(WARM_UP));
  return { ...stack, stop: () => stack.stop().then(copy.stop) };
}
