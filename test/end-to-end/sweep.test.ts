import { createClient } from "@fluxfloor/client";
import type { LimitsDocument } from "@fluxfloor/contracts";
import { beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { query } from "../support/postgres.ts";
import { finalLimits, runSweep, submitSweep } from "../support/sweeps.ts";
import { toySweep, uploadToy } from "../support/toy.ts";

const SWEEP = toySweep({ datasets: 3000 });

let firstLimits: LimitsDocument | undefined;

function expectWithinAThousandth(actual: LimitsDocument, expected: LimitsDocument) {
  expect(actual.limits).toHaveLength(expected.limits.length);
  for (const [index, { fluxRatio }] of expected.limits.entries()) {
    expect(Math.abs(Number(actual.limits[index].fluxRatio) / Number(fluxRatio) - 1)).toBeLessThan(
      0.001,
    );
  }
}

describe.each(["postgres", "redis"] as const)("with the queue on %s", (queue) => {
  let cluster: Cluster;
  let id: string;
  let limits: LimitsDocument;

  beforeAll(async () => {
    cluster = await startCluster({ queue });
    await uploadToy(cluster.url);
    id = await submitSweep(cluster.url, SWEEP);
    limits = await finalLimits(cluster.url, id);
    firstLimits ??= limits;
    return cluster.stop;
  });

  test("a sweep gives a limit inside its interval for each cell", () => {
    expect(limits).toMatchObject({ datasets: 3000, final: true });
    expect(limits.limits.map(({ detector, cutoff }) => [detector, cutoff])).toEqual([
      ["raw", null],
      ["linear", 0],
      ["linear", 2],
      ["linear", 5],
      ["covariance", null],
    ]);
    for (const { low, fluxRatio, high } of limits.limits) {
      expect(low).toBeGreaterThan(0);
      expect(fluxRatio).toBeGreaterThan(Number(low));
      expect(high).toBeGreaterThan(Number(fluxRatio));
    }
  });

  test("the jobs go through that queue", async () => {
    const schemas = await query(
      cluster.databaseUrl,
      "SELECT FROM pg_namespace WHERE nspname = $1",
      ["bullmq"],
    );
    expect(schemas).toHaveLength(queue === "postgres" ? 1 : 0);
  });

  test("rates and the ROC curve meet the target at the limit", async () => {
    const client = createClient({ server: cluster.url });
    const limit = Number(limits.limits[0].fluxRatio);
    const roc = await client.getRoc(id, { detector: "raw" }, limit * 1.0001);
    expect(roc.fpr).toBeLessThanOrEqual(0.01);
    expect(roc.tpr).toBeCloseTo(0.9, 2);
    const rates = await client.getRates(id, { detector: "raw" });
    expect(rates).toHaveLength(25);
    for (const { fluxRatio, tpr } of rates) expect(tpr >= 0.9).toBe(fluxRatio >= limit);
  });

  test("the same seed gives the same digits on either queue, and another seed does not", async () => {
    expect(await runSweep(cluster.url, SWEEP)).toEqual(firstLimits);
    expect(await runSweep(cluster.url, { ...SWEEP, seed: 2 })).not.toEqual(firstLimits);
  });

  test("batches of 137, and then three workers, change no limit by 0.1%", async () => {
    const inSmallBatches = { ...SWEEP, batchSize: 137 };
    const byOne = await runSweep(cluster.url, inSmallBatches);
    expectWithinAThousandth(byOne, limits);
    await Promise.all([cluster.addWorker(), cluster.addWorker()]);
    expect(await runSweep(cluster.url, inSmallBatches)).toEqual(byOne);
  });
});
