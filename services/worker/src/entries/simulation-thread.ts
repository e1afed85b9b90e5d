import { parentPort } from "node:worker_threads";
import { answer, type Call } from "../compute/calls.ts";
import { threadTasks } from "../compute/thread-tasks.ts";

parentPort?.on("message", (call: Call) => parentPort?.postMessage(answer(threadTasks, call)));
