import type { ClusterOptions } from "../test/support/cluster.ts";
import type { Figure } from "./figures.ts";
import type { Reference } from "./reference.ts";
import { type Stack, startStack } from "./stack.ts";

export interface Bench {
  reference: Reference;
  /** How many rounds a median is taken over. */
  repeats: number;
}

/** Whatever a part starts is ended after it. */
export type Part = (bench: Bench) => Promise<Figure[]>;

export function flightStack({ reference }: Bench, options?: ClusterOptions): Promise<Stack> {
  return startStack(reference.path("data", "roman-hlc.npz"), options);
}

/** A stack whose caches hold the basis of the benchmark's sweeps. */
export async function warmStack(bench: Bench, options?: ClusterOptions): Promise<Stack> {
  const stack = await flightStack(bench, options);
  await stack.run({ ...bench.reference.sweep("benchmark"), datasets: 600, batchSize: 300 });
  return stack;
}
