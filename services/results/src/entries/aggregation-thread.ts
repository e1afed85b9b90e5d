import { parentPort, workerData } from "node:worker_threads";
import { toProblem } from "@fluxfloor/contracts";
import { TASKS } from "../aggregation/tasks.ts";
import type { Answer, Question } from "../aggregation/thread.ts";
import { openDatabase, openPool } from "../database/connect.ts";
import { explain } from "../database/errors.ts";

// Each of four tasks may hold a transaction while it reads terms.
const pool = openPool(workerData.databaseUrl, 8);
const db = openDatabase(pool);
// Loads Prisma's query compiler now, rather than when the first sweep waits for its limits.
db.sweep.findFirst({ select: { id: true } }).catch(() => {});

async function answer({ id, task, input }: Question): Promise<Answer> {
  try {
    return { id, output: await TASKS[task]({ db, pool, settings: workerData }, input as never) };
  } catch (error) {
    return { id, problem: toProblem(explain(error)) };
  }
}

parentPort?.on("message", async (question) => parentPort?.postMessage(await answer(question)));
