import { parentPort } from "node:worker_threads";
import { answer, type Call } from "../compute/calls.ts";
import { yieldToOthers } from "../compute/priority.ts";
import { threadTasks } from "../compute/thread-tasks.ts";

yieldToOthers();
parentPort?.on("message", (call: Call) => parentPort?.postMessage(answer(threadTasks, call)));
