import { parentPort, workerData } from "node:worker_threads";
import { toProblem } from "@fluxfloor/contracts";
import { createLane } from "../aggregation/lane.ts";
import { isLarge, TASKS } from "../aggregation/tasks.ts";
import type { Answer, Question } from "../aggregation/thread.ts";
import { openDatabase, openPool } from "../database/connect.ts";
import { explain } from "../database/errors.ts";

const db = openDatabase(openPool(workerData.databaseUrl, 8));
// Loads Prisma's query compiler now, rather than when the first sweep waits for its limits.
db.sweep.count().catch(() => {});

// Large tasks take turns, which bounds memory; small ones do not wait behind them.
const largeLane = createLane(1);
const smallLane = createLane(4);

async function answer({ id, task, input }: Question): Promise<Answer> {
  try {
    const lane = (await isLarge(db, input.sweepId)) ? largeLane : smallLane;
    return { id, output: await lane<unknown>(() => TASKS[task](db, input as never)) };
  } catch (error) {
    return { id, problem: toProblem(explain(error)) };
  }
}

parentPort?.on("message", async (question) => parentPort?.postMessage(await answer(question)));
