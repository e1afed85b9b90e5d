// Does as a worker does: sets one BLAS thread, then multiplies in a new thread. Prints the digest of
// the product, and how many threads of the operating system the multiplying started.
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { isMainThread, Worker } from "node:worker_threads";
import { multiply, setBlasThreads, tabulate } from "../src/index.ts";

if (isMainThread) {
  setBlasThreads(1);
  new Worker(new URL(import.meta.url));
} else {
  const a = tabulate(300, 1100, (i, j) => Math.sin(i * j + i));
  const before = readdirSync("/proc/self/task").length;
  const { data } = multiply(a, a, { transposeB: true });
  const started = readdirSync("/proc/self/task").length - before;
  console.log(JSON.stringify({ digest: createHash("sha1").update(data).digest("hex"), started }));
}
