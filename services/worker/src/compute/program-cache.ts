import type { Spec, Terms } from "@fluxfloor/contracts";
import type { DatasetRange } from "@fluxfloor/detection";
import type { SharedProgram } from "./shared-program.ts";

export interface Compiled {
  spec: Spec;
  batches: DatasetRange[];
  shared: SharedProgram;
  /** The terms of no datasets, for their shape. */
  shape: Terms;
}

/** The programs of the sweeps that a worker serves, by sweep. */
export interface ProgramCache {
  has(key: string): boolean;
  use(key: string): Compiled;
  /** Whether adding one could push out another, so that it matters which sweeps are still live. */
  isCrowded(): boolean;
  /** Gives how many bytes it has let go of. */
  add(key: string, program: Compiled, live: Set<string>): number;
}

/** Finished sweeps' programs stay within both of these, for scoring a user's frames. */
const [MOST_IDLE, MOST_IDLE_BYTES] = [3, 128 * 2 ** 20];

function bytesOf(programs: Iterable<Compiled>): number {
  const parts = [...programs].flatMap(({ shared }) => Object.values(shared));
  return [...new Set(parts)].reduce((sum, { bundle }) => sum + bundle.length, 0);
}

/** The newest program stays whatever its size, and those of live sweeps within `mostBytes`. */
export function createProgramCache(mostBytes: number): ProgramCache {
  /** Least recently used first. */
  const programs = new Map<string, Compiled>();

  /** Sweeps of one study mostly have the same large arrays, which are then held once. */
  function withKnownParts(program: Compiled): Compiled {
    const known = [...programs.values()].flatMap(({ shared }) => Object.values(shared));
    const parts = Object.entries(program.shared).map(([name, part]) => [
      name,
      known.find(({ digest }) => digest === part.digest) ?? part,
    ]);
    return { ...program, shared: Object.fromEntries(parts) };
  }

  return {
    has: (key) => programs.has(key),
    isCrowded: () => programs.size > MOST_IDLE || bytesOf(programs.values()) > MOST_IDLE_BYTES,

    use(key) {
      const program = programs.get(key);
      if (!program) throw new Error(`The program of ${key} is not compiled`);
      programs.delete(key);
      programs.set(key, program);
      return program;
    },

    add(key, program, live) {
      const before = bytesOf([...programs.values(), program]);
      const others = [...programs.keys()];
      programs.set(key, withKnownParts(program));
      const idle = others.filter((other) => !live.has(other));
      const idleBytes = (): number => bytesOf(idle.flatMap((other) => programs.get(other) ?? []));
      const isFull = (): boolean => bytesOf(programs.values()) > mostBytes;
      while (
        idle.length > MOST_IDLE ||
        (idle.length > 0 && (idleBytes() > MOST_IDLE_BYTES || isFull()))
      ) {
        programs.delete(idle.shift() as string);
      }
      // Live sweeps take turns, so the one that has just had its turn waits longest for the next.
      for (const other of others.reverse()) if (isFull()) programs.delete(other);
      return before - bytesOf(programs.values());
    },
  };
}
