import type { Job } from "@fluxfloor/contracts/jobs";
import { describe, expect, test } from "vitest";
import { throwawayPostgres } from "../../../test/support/postgres.ts";
import { throwawayRedis } from "../../../test/support/redis.ts";
import { waitFor } from "../../../test/support/wait.ts";
import { consumeJobs, createLogger, loadSettings, openJobQueue } from "../src/index.ts";

function batch(sweepId: string, index: number): Job {
  return { kind: "batch", sweepId, index };
}

describe.each([
  ["REDIS_URL", throwawayRedis],
  ["DATABASE_URL", throwawayPostgres],
])("on %s", (variable, startServer) => {
  test("jobs are held once, go early batches first, and outlast a start in an outage", async () => {
    const server = await startServer();
    const settings = loadSettings({ [variable]: server.url, LOG_LEVEL: "silent" });
    const log = createLogger("test", settings);
    await server.stop();

    const otherVersion: Job[] = [];
    const other = consumeJobs(
      settings,
      2,
      log,
      "usual",
      async (job) => void otherVersion.push(job),
    );
    const [queue, otherQueue] = [1, 2].map((version) => openJobQueue(settings, version, log));
    await expect(queue.depth()).rejects.toMatchObject({ code: "unavailable" });
    await server.start();
    await waitFor("the queues", () => Promise.all([queue.depth(), otherQueue.depth()]));

    const prepare: Job = { kind: "prepare", sweepId: "new" };
    await queue.enqueue([batch("large", 7), batch("large", 8)]);
    await queue.enqueue([batch("large", 7), batch("small", 0), prepare]);
    await otherQueue.enqueue([batch("other", 0)]);
    await waitFor("the other version's job", () => otherVersion.length);
    expect(await queue.depth()).toEqual({ waiting: 4, active: 0 });

    const taken: unknown[] = [];
    const consumer = consumeJobs(settings, 1, log, "usual", async (job, { lastFailure }) => {
      if (taken.push(lastFailure ?? job) === 4) throw new Error("It crashed.");
    });
    await waitFor("every job", () => taken.length === 5);
    const order = [prepare, batch("small", 0), batch("large", 7), batch("large", 8)];
    expect(taken).toEqual([...order, "It crashed."]);
    expect(otherVersion).toEqual([batch("other", 0)]);
    await Promise.all([consumer, other, queue, otherQueue].map((each) => each.close()));
  });
});
