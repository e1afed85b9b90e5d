import { isDeepStrictEqual } from "node:util";
import { query } from "../../test/support/postgres.ts";
import { waitForSweep } from "../../test/support/sweeps.ts";
import { toySweep } from "../../test/support/toy.ts";
import { type Figure, medians, rounded, timed, timeRatio } from "../figures.ts";
import { type Part, warmStack } from "../part.ts";
import { metric, simulateSeconds, startStack, wholeSeconds } from "../stack.ts";
import { benchmarkSweep } from "../sweeps.ts";

const CLIENTS = 20;
const SWEEPS_EACH = 10;

export const crowd: Part = async () => {
  const stack = await startStack(undefined, { workers: 2, env: { FLUXFLOOR_THREADS: "1" } });
  const limitsOf = async (seed: number): Promise<unknown> =>
    stack.client.getLimits((await stack.run(toySweep({ seed, batchSize: 250 }))).id);
  const seeds = [...Array(SWEEPS_EACH).keys()];
  const alone: unknown[] = [];
  for (const seed of seeds) alone.push(await limitsOf(seed));

  const { seconds, result } = await timed(() =>
    Promise.all(Array.from({ length: CLIENTS }, () => Promise.all(seeds.map(limitsOf)))),
  );
  const right = result.flatMap((own) =>
    own.filter((limits, seed) => isDeepStrictEqual(limits, alone[seed])),
  );
  const [{ count }] = await query(stack.databaseUrl, "SELECT count(*) FROM batches");
  const expected = 4 * (CLIENTS + 1) * SWEEPS_EACH;
  return [
    {
      measure: "Of 200 sweeps from 20 clients, with the limits of a lone run",
      value: right.length,
      atLeast: 200,
      detail: `in ${rounded(seconds)} s`,
    },
    {
      measure: "Batches stored, more or fewer than one of each",
      value: Math.abs(Number(count) - expected),
      atMost: 0,
    },
  ];
};

export const fairness: Part = async (bench) => {
  const stack = await warmStack(bench);
  const { id } = await stack.client.submitSweep(benchmarkSweep({ datasets: 1e6 }));
  await waitForSweep(stack.url, id, ({ progress }) => progress.datasetsDone >= 1000);
  const [worker] = stack.workers;
  const totals = async (): Promise<number[]> => [
    await metric(worker, 'fluxfloor_job_seconds_sum{kind="batch"'),
    await metric(worker, 'fluxfloor_job_seconds_count{kind="batch"'),
  ];
  const before = await totals();
  await waitForSweep(stack.url, id, ({ progress }) => progress.datasetsDone >= 3000);
  const [seconds, batches] = (await totals()).map((total, i) => total - before[i]);
  let seed = 0;
  const { small } = await medians(bench.repeats, async () => ({
    small: wholeSeconds(await stack.run(toySweep({ seed: seed++ }))),
  }));
  return [
    {
      measure: "A small sweep behind a very large one, in its batch times",
      ...timeRatio(small, seconds / batches),
      atMost: 3,
    },
  ];
};

/** Batches with the benchmark's 16 cells and next to nothing to compute: all that is left is the cost of a job. */
export const overhead: Part = async () => {
  const figures: Figure[] = [];
  const batches = 100;
  const detectors = [...Array(16).keys()].map((i) => ({
    kind: "covariance" as const,
    name: String(i),
  }));
  const noise = { kind: "per-mode" as const, rmsNm: [1] };
  const sweep = toySweep({
    detectors,
    noise,
    sampling: "direct",
    batchSize: 1000,
    datasets: 1000 * batches,
  });
  for (const queue of ["postgres", "redis"] as const) {
    const stack = await startStack(undefined, { queue });
    const { id } = await stack.client.submitSweep(sweep);
    await waitForSweep(stack.url, id, ({ progress }) => progress.datasetsDone > 0);
    const { seconds } = await timed(() =>
      waitForSweep(stack.url, id, ({ progress }) => progress.datasetsDone === sweep.datasets),
    );
    const kernel = await metric(stack.workers[0], "fluxfloor_kernel_seconds_total");
    const whole = simulateSeconds(await waitForSweep(stack.url, id));
    const [{ bytes }] = await query(
      stack.databaseUrl,
      "SELECT pg_database_size(current_database()) AS bytes",
    );
    figures.push({
      measure: `Queueing and storing a batch of 16 cells, queue on ${queue} (ms)`,
      value: (1000 * (seconds - kernel)) / batches,
      detail: `final limits ${rounded((1000 * (whole - seconds)) / batches)} ms and ${rounded(Number(bytes) / batches / 1000)} kB a batch`,
    });
    await stack.stop();
  }
  return figures;
};
