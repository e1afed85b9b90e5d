import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type Client, createClient } from "@fluxfloor/client";
import type { SweepDocument, SweepInput } from "@fluxfloor/contracts";
import { type Cluster, type ClusterOptions, startCluster } from "../test/support/cluster.ts";
import type { Service } from "../test/support/service.ts";
import { uploadToy } from "../test/support/toy.ts";
import { INSTRUMENT } from "./sweeps.ts";

export interface Stack extends Cluster {
  client: Client;
  /** Submits a sweep and waits for it. It must complete. */
  run(sweep: SweepInput): Promise<SweepDocument>;
}

/**
 * Every service as its own process, on a new database. The workers use all the cores unless `env`
 * says otherwise. It has the instrument toy, and the benchmark's where its file is given.
 */
export async function startStack(
  instrumentFile?: string,
  options: ClusterOptions = {},
): Promise<Stack> {
  const env = { FLUXFLOOR_THREADS: String(availableParallelism()), ...options.env };
  const cluster = await startCluster({ ...options, env });
  const client = createClient({ server: cluster.url });
  await uploadToy(cluster.url);
  if (instrumentFile) await client.addInstrument(INSTRUMENT, readFileSync(instrumentFile));
  async function run(sweep: SweepInput): Promise<SweepDocument> {
    const ended = await client.waitForSweep((await client.submitSweep(sweep)).id);
    if (ended.status !== "completed")
      throw new Error(`A sweep is ${ended.status}: ${ended.error?.message}`);
    return ended;
  }
  return { ...cluster, client, run };
}

export function simulateSeconds({ seconds }: SweepDocument): number {
  return seconds.simulate ?? Number.NaN;
}

/** From its submission to its final limits. */
export function wholeSeconds({ createdAt, finishedAt }: SweepDocument): number {
  return (Date.parse(finishedAt ?? "") - Date.parse(createdAt)) / 1000;
}

/** The value on the line of a service's metrics that starts with this text; 0 without one. */
export async function metric({ url }: Service, series: string): Promise<number> {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split("\n");
  return Number(
    lines
      .find((line) => line.startsWith(series))
      ?.split(" ")
      .at(-1) ?? 0,
  );
}
