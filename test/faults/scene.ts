import type { LimitsDocument, SweepInput } from "@fluxfloor/contracts";
import pg from "pg";
import { expect } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import type { Env } from "../support/command.ts";
import { type TestPostgres, throwawayPostgres } from "../support/postgres.ts";
import type { Service } from "../support/service.ts";
import { finalLimits, runSweep, submitSweep } from "../support/sweeps.ts";
import { toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";

/** Enough batches for a fault to land among them. */
export const SWEEP = toySweep({ datasets: 12_000, batchSize: 300 });

/** One batch that no test waits for the end of. */
export const ENDLESS: SweepInput = toySweep({
  datasets: 2_000_000,
  batchSize: 2_000_000,
  framesPerDataset: 1000,
});

export interface Scene extends Cluster {
  postgres: TestPostgres;
  /** The limits of SWEEP with no fault. */
  undisturbed: LimitsDocument;
  /** Submits SWEEP, and gives its id once some batches are stored and most are not. */
  begin(): Promise<string>;
  /** From Postgres itself, whatever else is down. */
  datasetsDone(id: string): Promise<number>;
  /** Waits for the sweep, which must end with exactly the undisturbed limits. */
  expectUnharmed(id: string): Promise<void>;
}

/** Every service as a process of its own, quick to notice faults. */
export async function setScene(queue: "redis" | "postgres", env: Env = {}): Promise<Scene> {
  const postgres = await throwawayPostgres();
  const cluster = await startCluster({
    queue,
    databaseUrl: postgres.url,
    env: { FLUXFLOOR_LOCK_SECONDS: "2", FLUXFLOOR_RECONCILE_SECONDS: "0.5", ...env },
  });
  const { url, databaseUrl } = cluster;
  await uploadToy(url);
  const undisturbed = await runSweep(url, SWEEP);
  expect(undisturbed.limits.every(({ fluxRatio }) => fluxRatio)).toBe(true);

  // It is polled, and a new connection costs far more than the query.
  const pool = new pg.Pool({ connectionString: databaseUrl, idleTimeoutMillis: 200 });
  pool.on("error", () => {});
  async function datasetsDone(id: string): Promise<number> {
    const read = () => pool.query("SELECT datasets_done FROM sweeps WHERE id = $1", [id]);
    // The first attempt may be on a connection that a restart has ended.
    return (await read().catch(read)).rows[0].datasets_done;
  }

  return {
    ...cluster,
    postgres,
    undisturbed,
    datasetsDone,
    async begin() {
      const id = await submitSweep(url, SWEEP);
      expect(await waitFor("a batch", () => datasetsDone(id))).toBeLessThan(
        undisturbed.datasets / 2,
      );
      return id;
    },
    async expectUnharmed(id) {
      expect(await finalLimits(url, id)).toEqual(undisturbed);
      expect(await datasetsDone(id)).toBe(undisturbed.datasets);
    },
  };
}

/** How many times a worker has logged the start of one of the sweep's batches. */
export function batchStarts(worker: Service, id: string): number {
  const isStart = (line: string) =>
    [id, '"job":"batch"', "job started"].every((part) => line.includes(part));
  return worker.logs().split("\n").filter(isStart).length;
}

/** A metric's value, by its name and labels as /metrics prints them. */
export async function metric(service: Service, series: string): Promise<number> {
  const lines = (await (await fetch(`${service.url}/metrics`)).text()).split("\n");
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? 0);
}

export function post(url: string, sweep: SweepInput): Promise<Response> {
  const headers = { "content-type": "application/json" };
  return fetch(`${url}/v1/sweeps`, { method: "POST", headers, body: JSON.stringify(sweep) });
}

/** The dependencies that /readyz names as down. */
export async function notReady(service: Service): Promise<string[]> {
  const { errors = [] } = await (await fetch(`${service.url}/readyz`)).json();
  return errors.map(({ path }: { path: string }) => path);
}

export async function untilReady(...services: Service[]): Promise<void> {
  for (const { url } of services) {
    await waitFor(`${url} to be ready`, async () => (await fetch(`${url}/readyz`)).ok);
  }
}
