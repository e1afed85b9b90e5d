import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const COLLECT_AFTER_BYTES = 8 * 2 ** 20;

let discardedBytes = 0;
let collect: (() => void) | undefined;

/**
 * Notes that this thread has let go of large arrays. A thread that only simulates allocates too
 * little ever to start a full collection, and shared memory stays until every thread has had one.
 */
export function noteDiscarded(bytes: number): void {
  discardedBytes += bytes;
  if (discardedBytes < COLLECT_AFTER_BYTES) return;
  discardedBytes = 0;
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}
