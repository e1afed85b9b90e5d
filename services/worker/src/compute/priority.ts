import { constants, getPriority, setPriority } from "node:os";

/**
 * Lets the API, the store and a person's own programs go first where they share a machine with the
 * arithmetic. On Linux this holds for the calling thread, and for those that it starts afterwards.
 */
export function yieldToOthers(): void {
  try {
    setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  } catch {
    // Some sandboxes forbid it, which costs only promptness.
  }
}
