import { type Env, launch, ROOT } from "../test/support/command.ts";
import { timed } from "./figures.ts";
import { watchMemory } from "./memory.ts";

export interface Measured {
  stdout: string;
  seconds: number;
  peakMb: number;
}

/** Runs a program to its end in the checkout. It must succeed. */
export async function measure(program: string, args: string[], env: Env = {}): Promise<Measured> {
  const { child, outcome } = launch(program, args, { env, cwd: ROOT });
  const peak = watchMemory(child.pid ?? 0);
  const { seconds, result } = await timed(() => outcome.finally(peak));
  if (result.code !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${result.stderr}`);
  return { stdout: result.stdout, seconds, peakMb: peak() };
}
