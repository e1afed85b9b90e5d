// The results service by itself, fed with made-up terms in place of a worker's.
import { setTimeout as delay } from "node:timers/promises";
import type { SweepInput } from "@fluxfloor/contracts";
import { batchesOf } from "@fluxfloor/detection";
import {
  batchOf,
  type Prepared,
  prepared,
  type Store,
  startStore,
} from "../../services/results/test/store.ts";
import { newDatabase } from "../../test/support/postgres.ts";
import { startService } from "../../test/support/service.ts";
import { type Figure, rounded, timed } from "../figures.ts";
import { highWaterMb } from "../memory.ts";
import type { Part } from "../part.ts";
import { metric } from "../stack.ts";

/** Up to 100 cutoffs of each of some detectors, at the toy's 8 positions. */
function sweepOf(detectors: number, cutoffs: number): Partial<SweepInput> {
  return {
    companions: "all",
    detectors: Array.from({ length: detectors }, (_, i) => ({
      name: `linear-${i}`,
      kind: "projection",
      response: "linear",
      cutoffs: [...Array(cutoffs).keys()],
    })),
  };
}

async function newStore(): Promise<Store> {
  return startStore(await newDatabase(), { FLUXFLOOR_RECONCILE_SECONDS: "5" });
}

/** Gives the time that the store took over the batches, and then over the final limits. */
async function feed({ client }: Store, sweep: Prepared): Promise<[number, number]> {
  let storing = 0;
  for (const { index } of batchesOf(sweep.experiment.plan.spec)) {
    const batch = batchOf(sweep, index);
    const { seconds } = await timed(async () => {
      await client.startJob({ kind: "batch", sweepId: sweep.id, index }, batch.numericalVersion);
      await client.recordBatch(batch);
    });
    storing += seconds;
  }
  const { seconds: finishing } = await timed(async () => {
    while ((await client.getStatus("sweep", sweep.id)) === "running") await delay(100);
  });
  const { status, error } = await client.get("sweep", sweep.id);
  if (status !== "completed") throw new Error(`The sweep is ${status}: ${error?.message}`);
  return [storing, finishing];
}

/** The slowest answer of /readyz while `work` goes on. */
async function longestWait(url: string, what: string, work: Promise<unknown>): Promise<Figure> {
  let [value, isDone] = [0, false];
  const ended = timed(() => work).finally(() => {
    isDone = true;
  });
  while (!isDone) {
    const { seconds } = await timed(async () => (await fetch(`${url}/readyz`)).text());
    value = Math.max(value, seconds);
    await delay(20);
  }
  const detail = `over ${rounded((await ended).seconds)} s`;
  return { measure: `  /readyz at worst, while ${what} (s)`, value, atMost: 0.2, detail };
}

async function manyRates(shape: string, changes: Partial<SweepInput>): Promise<Figure[]> {
  const store = await newStore();
  const { url } = await startService("api", store.env);
  await fetch(`${url}/readyz`);
  const sweep = await prepared(store.client, changes);
  const feeding = feed(store, sweep);
  const figures = [await longestWait(url, "it finishes", feeding)];
  const [, value] = await feeding;
  for (const route of [
    "limits",
    "limits?format=csv",
    "rates",
    "rates?format=csv&angleDeg=0&separation=2",
  ]) {
    const read = fetch(`${url}/v1/sweeps/${sweep.id}/${route}`).then((response) => {
      if (!response.ok) throw new Error(`${route} answers ${response.status}.`);
      return response.body?.pipeTo(new WritableStream());
    });
    figures.push(await longestWait(url, `${route} is read`, read));
  }
  const measure = `Finishing ${await store.count("rates")} rates, ${shape} (s)`;
  const detail = `${rounded(await metric(store.service, "process_cpu_seconds_total"))} core-seconds in the service, reading included`;
  return [{ measure, value, atMost: 20, detail }, ...figures];
}

export const rates: Part = () =>
  manyRates("1000 a cell", {
    ...sweepOf(3, 80),
    batchSize: 1000,
    fluxRatios: { from: 1e-9, to: 1e-6, steps: 1000 },
  });

/** The benchmark's 16 cells, at the most datasets that a precision runs by default. */
export const terms: Part = async () => {
  const store = await newStore();
  const changes = { ...sweepOf(1, 2), datasets: 1e6, batchSize: 2000 };
  const [storing, finishing] = await feed(store, await prepared(store.client, changes));
  const processor = await metric(store.service, "process_cpu_seconds_total");
  return [
    {
      measure: "Datasets of 16 cells stored in a second, one batch at a time",
      value: changes.datasets / storing,
      detail: `${rounded((1000 * storing * changes.batchSize) / changes.datasets)} ms a batch of ${changes.batchSize}`,
    },
    {
      measure: "Final limits and rates of 10⁶ datasets (s)",
      value: finishing,
      detail: `the service used ${rounded(processor)} core-seconds in all`,
    },
    {
      measure: "Peak memory of the results service (MB)",
      value: highWaterMb(store.service.pid()),
      atMost: 1000,
    },
  ];
};
