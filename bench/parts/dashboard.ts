import { launchChromium } from "../../test/dashboard/browser.ts";
import { waitForSweep } from "../../test/support/sweeps.ts";
import { toySweep } from "../../test/support/toy.ts";
import { medians, quantile, timed } from "../figures.ts";
import { type Part, warmStack } from "../part.ts";
import { benchmarkSweep } from "../sweeps.ts";

const SWEEPS = 100;
const POLL_ROUNDS = 10;

export const page: Part = async (bench) => {
  const stack = await warmStack(bench);
  const base = benchmarkSweep();
  const detectors = base.detectors?.map((each) =>
    each.kind === "projection" ? { ...each, cutoffs: "all" as const } : each,
  );
  const { id } = await stack.run({ ...base, detectors, datasets: 1000 });
  const browser = await launchChromium();
  try {
    const { seconds } = await medians(bench.repeats, async () => {
      const tab = await browser.newPage();
      const shown = await timed(async () => {
        await tab.goto(`${stack.url}/#/sweeps/${id}`);
        await tab
          .getByRole("img", { name: /^Limit against cutoff/ })
          .locator("svg")
          .first()
          .waitFor();
        // A frame is only painted once the page's scripts let go.
        await tab.evaluate("new Promise((painted) => requestAnimationFrame(painted))");
      });
      await tab.close();
      return { seconds: shown.seconds };
    });
    return [
      {
        measure: "The page of a sweep with every cutoff is usable after (s)",
        value: seconds,
        atMost: 2,
      },
    ];
  } finally {
    await browser.close();
  }
};

export const polling: Part = async (bench) => {
  const stack = await warmStack(bench);
  const paths = [`/v1/sweeps?limit=${SWEEPS}`];
  const seeds = [...Array(SWEEPS - 1).keys()];
  const finished = await Promise.all(
    seeds.map((seed) => stack.run(toySweep({ seed, datasets: 300 }))),
  );
  paths.push(...finished.map(({ id }) => `/v1/sweeps/${id}`));
  const { id } = await stack.client.submitSweep(benchmarkSweep({ datasets: 100_000 }));
  paths.push(`/v1/sweeps/${id}`);
  await waitForSweep(stack.url, id, ({ progress }) => progress.datasetsDone > 0);

  const etags = new Map<string, string>();
  async function poll(path: string): Promise<number> {
    const { seconds } = await timed(async () => {
      const response = await fetch(stack.url + path, {
        headers: { "if-none-match": etags.get(path) ?? '""' },
      });
      if (response.status !== 200 && response.status !== 304)
        throw new Error(`${path} gave ${response.status}`);
      etags.set(path, response.headers.get("etag") ?? '""');
      await response.arrayBuffer();
    });
    return 1000 * seconds;
  }
  const [each, list]: number[][] = [[], []];
  for (let round = 0; round < POLL_ROUNDS; round++) {
    for (const path of paths.slice(1)) each.push(await poll(path));
    for (let i = 0; i < 10; i++) list.push(await poll(paths[0]));
  }
  if ((await stack.client.getSweep(id)).status !== "running")
    throw new Error("The worker fell idle.");
  return [
    {
      measure: "Polling each of 100 sweeps, workers busy: 95th percentile (ms)",
      value: quantile(each, 0.95),
      atMost: 20,
    },
    {
      measure: "Polling the list of all 100: 95th percentile (ms)",
      value: quantile(list, 0.95),
    },
  ];
};
