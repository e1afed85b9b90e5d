import { Worker } from "node:worker_threads";
import { setBlasThreads } from "@fluxfloor/linalg";
import { answer, type Call } from "../compute/calls.ts";
import { childTasks } from "../compute/child-tasks.ts";

const [blasThreads, parentPid] = process.argv.slice(2).map(Number);

// The main thread may be in LAPACK for minutes, so another one notices that the parent is gone.
const WATCHDOG = `setInterval(() => {
  if (process.ppid !== ${parentPid}) process.kill(process.pid, "SIGKILL");
}, 500)`;
new Worker(WATCHDOG, { eval: true }).unref();

// A signal to the whole process group asks the parent to drain, and it needs this answer to do so.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});

setBlasThreads(blasThreads);
process.on("message", (call: Call) => {
  process.send?.({ ...answer(childTasks, call), residentBytes: process.memoryUsage.rss() });
});
