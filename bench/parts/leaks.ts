import type { Service } from "../../test/support/service.ts";
import { waitForSweep } from "../../test/support/sweeps.ts";
import { toySweep } from "../../test/support/toy.ts";
import { waitFor } from "../../test/support/wait.ts";
import { rounded } from "../figures.ts";
import type { Part } from "../part.ts";
import { startStack } from "../stack.ts";

const [WARM_UP_BATCHES, BATCHES, BATCH_SIZE] = [200, 500, 10];

interface Heap {
  live: number;
  code: number;
}

async function heapOf(service: Service): Promise<Heap> {
  const reports = (): string[] => service.logs().match(/^\{"live":.*\}$/gm) ?? [];
  const earlier = reports().length;
  process.kill(service.pid(), "SIGUSR2");
  return JSON.parse(await waitFor("the heap's size", () => reports()[earlier]));
}

/** The heap of each main thread after a full collection, which the young generation does not move. */
export const leaks: Part = async () => {
  const NODE_OPTIONS = `--import=${new URL("../report-heap.js", import.meta.url)}`;
  const stack = await startStack(undefined, { env: { NODE_OPTIONS, FLUXFLOOR_THREADS: "1" } });
  const services = { API: stack.api, "results service": stack.results, worker: stack.workers[0] };
  async function heapsAfter(batches: number): Promise<Heap[]> {
    const sweep = toySweep({ batchSize: BATCH_SIZE, datasets: batches * BATCH_SIZE });
    const { status } = await waitForSweep(stack.url, (await stack.client.submitSweep(sweep)).id);
    if (status !== "completed") throw new Error(`The sweep is ${status}.`);
    return Promise.all(Object.values(services).map(heapOf));
  }
  const before = await heapsAfter(WARM_UP_BATCHES);
  const after = await heapsAfter(BATCHES);
  return Object.keys(services).map((name, i) => {
    const [live, code] = [after[i].live - before[i].live, after[i].code - before[i].code];
    return {
      measure: `Live heap of the ${name}: after ${BATCHES} more batches ÷ before`,
      value: after[i].live / before[i].live,
      atMost: 1.1,
      detail: `${rounded(after[i].live / 1e6)} MB; a batch adds ${rounded(code / BATCHES)} B of code, ${rounded((live - code) / BATCHES)} B else`,
    };
  });
};
