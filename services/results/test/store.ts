import {
  DEFAULT_SWEEP_LIMITS,
  type Experiment,
  type LimitsDocument,
  type Plan,
  type SweepInput,
  sweepSchema,
  type Terms,
} from "@fluxfloor/contracts";
import {
  batchesOf,
  cellCount,
  NUMERICAL_VERSION,
  planSweep,
  termWidth,
} from "@fluxfloor/detection";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { summariseInstrument } from "@fluxfloor/formats";
import {
  type BatchRecord,
  connectResults,
  loadSettings,
  type NewSubmission,
  type ResultsClient,
} from "@fluxfloor/runtime";
import { wiring } from "../../../test/support/cluster.ts";
import type { Env } from "../../../test/support/command.ts";
import { query } from "../../../test/support/postgres.ts";
import { type Service, startService } from "../../../test/support/service.ts";
import { toySweep } from "../../../test/support/toy.ts";
import { waitFor } from "../../../test/support/wait.ts";

export const SUMMARY = summariseInstrument(toyInstrument({}));

export interface Store {
  client: ResultsClient;
  service: Service;
  env: Env;
  count(from: string, ...values: unknown[]): Promise<number>;
}

/** The results service alone, with a client in the test's hands in place of API and workers. */
export async function startStore(databaseUrl: string, settings: Env = {}): Promise<Store> {
  const env = { ...(await wiring(databaseUrl)), FLUXFLOOR_RECONCILE_SECONDS: "0.2", ...settings };
  const service = await startService("results", env);
  const client = connectResults(
    loadSettings({ ...env, FLUXFLOOR_DEPENDENCY_TIMEOUT_SECONDS: "60" }),
  );
  const count = async (from: string, ...values: unknown[]) =>
    (await query(databaseUrl, `SELECT count(*)::int FROM ${from}`, values))[0].count;
  return { client, service, env, count };
}

export function newSweep(
  changes: Partial<SweepInput> = {},
  digest = "d".repeat(64),
): NewSubmission<Plan> {
  const catalogue = {
    instruments: new Map([["toy", { digest, summary: SUMMARY }]]),
    series: new Map(),
  };
  const sweep = sweepSchema.parse(toySweep({ batchSize: 400, ...changes }));
  const plan = planSweep(sweep, catalogue, DEFAULT_SWEEP_LIMITS, 7);
  return { plan, request: sweep, version: "1.0.0", numericalVersion: NUMERICAL_VERSION };
}

export interface Prepared {
  id: string;
  experiment: Experiment;
}

export async function prepare(client: ResultsClient, sweepId: string): Promise<Prepared> {
  const { plan } = await client.getPlan("sweep", sweepId);
  const ranks = plan.spec.detectors.map(() => null);
  const preparation = { ranks, warnings: [] };
  const numericalVersion = NUMERICAL_VERSION;
  await client.recordPreparation({ sweepId, numericalVersion, preparation, built: [], reused: [] });
  return { id: sweepId, experiment: { plan, preparation } };
}

export async function prepared(client: ResultsClient, changes: Partial<SweepInput> = {}) {
  return prepare(client, (await client.create("sweep", newSweep(changes))).id);
}

/** Made-up terms, different in each place. Limits are in proportion to `scale`. */
export function termsOf(experiment: Experiment, first: number, datasets: number, scale = 1): Terms {
  const [cells, width] = [cellCount(experiment.plan.spec), termWidth(experiment)];
  const values = new Float64Array(cells * width * datasets).map((_, i) => {
    const column = Math.floor(i / datasets);
    const noise = (Math.sin(12.9898 * (first + (i % datasets)) + 78.233 * column) * 43758.5453) % 1;
    return column % width === 0 ? scale * 1e7 * noise : 1e14 * (1.5 + column + noise);
  });
  return { datasets, cells, width, values };
}

export function batchOf({ id, experiment }: Prepared, index: number, scale = 1): BatchRecord {
  const { first, datasets } = batchesOf(experiment.plan.spec)[index];
  const terms = termsOf(experiment, first, datasets, scale);
  return { sweepId: id, index, numericalVersion: NUMERICAL_VERSION, blas: "test", terms };
}

export async function completed(client: ResultsClient, id: string): Promise<LimitsDocument> {
  await waitFor(
    "the sweep to complete",
    async () => (await client.getStatus("sweep", id)) === "completed",
  );
  return client.getResults("sweep", id);
}

export async function complete(client: ResultsClient, sweep: Prepared, scale = 1) {
  for (const { index } of batchesOf(sweep.experiment.plan.spec)) {
    await client.recordBatch(batchOf(sweep, index, scale));
  }
  return completed(client, sweep.id);
}
