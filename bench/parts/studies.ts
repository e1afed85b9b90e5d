import { readFileSync } from "node:fs";
import type { StudyInput } from "@fluxfloor/contracts";
import { parseDocument } from "@fluxfloor/formats";
import { medians, quantile, rounded, timed, timeRatio } from "../figures.ts";
import { numpyVisit } from "../numpy.ts";
import { coldStack, type Part, warmStack } from "../part.ts";
import { hoursExponent, QUESTIONS, solvingTrials } from "../solving.ts";
import { metric, type Stack, startStack } from "../stack.ts";
import { pooledSweep, visitSweep } from "../sweeps.ts";
import { inventedTargets } from "../targets.ts";

export const solving: Part = async () => [
  ...Object.entries(QUESTIONS).flatMap(([name, study]) => {
    const { held, sweeps } = solvingTrials(study);
    return [
      { measure: `${name}: intervals that hold, of 50`, value: held, atLeast: 43 },
      {
        measure: "  sweeps for a solution, the median",
        value: quantile(sweeps, 0.5),
        atMost: 6,
        detail: `at most ${Math.max(...sweeps)}`,
      },
    ];
  }),
  {
    measure: "Hours against flux ratio in background: distance of power from −2",
    value: Math.abs(hoursExponent(20_000) + 2),
    atMost: 0.1,
  },
];

async function runStudy({ client }: Stack, study: StudyInput): Promise<number> {
  const { id } = await client.submitStudy(study);
  const { status, createdAt, finishedAt, error } = await client.waitForStudy(id);
  if (status !== "completed") throw new Error(`A study is ${status}: ${error?.message}`);
  return (Date.parse(finishedAt ?? "") - Date.parse(createdAt)) / 1000;
}

function studyOf(steps: number): StudyInput {
  const vary = { "noise.amplitudeNm": { from: 30, to: 300, steps } };
  return { sweep: pooledSweep({ datasets: 1000 }), vary };
}

/** Forty sweeps of the default size on two workers, then on one. Both find the services warm. */
export const studies: Part = async (bench) => {
  const study = studyOf(40);
  const found = await medians(bench.repeats, async () => {
    const stack = await warmStack(bench, { env: { FLUXFLOOR_THREADS: "1" }, workers: 2 });
    await runStudy(stack, studyOf(6));
    const two = await stack.workersSeconds(2, () => runStudy(stack, study));
    await stack.workers[1].stop();
    const kernelSeconds = (): Promise<number> =>
      metric(stack.workers[0], "fluxfloor_kernel_seconds_total");
    const before = await kernelSeconds();
    const one = await stack.workersSeconds(1, () => runStudy(stack, study));
    const kernel = (await kernelSeconds()) - before;
    await stack.stop();
    return { one, two, kernel };
  });
  return [
    {
      measure: "A study of 40 sweeps ÷ their kernel time",
      ...timeRatio(found.one, found.kernel),
      atMost: 1.2,
    },
    {
      measure: "Two one-thread workers ÷ one, in speed, on that study",
      ...timeRatio(found.one, found.two),
      atLeast: 1.8,
    },
  ];
};

export const tolerances: Part = async () => {
  const file = "examples/tolerances.study.yaml";
  const stack = await startStack();
  const study = parseDocument(readFileSync(file), file) as StudyInput;
  const { seconds } = await timed(() => runStudy(stack, study));
  const [{ progress, estimate }] = (await stack.client.listStudies()).items;
  const detail = `${progress.sweepsDone} sweeps; estimated: ${estimate.sweeps}, ${rounded(estimate.coreSeconds)} core-seconds`;
  return [
    { measure: "The tolerance example, from nothing (s)", value: seconds, atMost: 600, detail },
  ];
};

/** From nothing, so its patterns count. NumPy's whole run includes its own. */
export const targets: Part = async (bench) => {
  const [stack, list] = [await coldStack(bench), inventedTargets(30)];
  const { companions, exposure, datasets, ...sweep } = visitSweep({
    visit: "roman-os11",
    precision: 0.1,
  });
  const seconds = await runStudy(stack, { sweep, targets: list });
  const [{ id, progress }] = (await stack.client.listStudies()).items;
  const { items } = await stack.client.getStudyResults(id);
  await stack.stop();
  const solved = items.filter(({ solution }) => solution !== null).length;
  return [
    {
      measure: "Hours for 30 targets ÷ one whole run of NumPy's visit",
      ...timeRatio(seconds, (await numpyVisit(bench)).seconds),
      atMost: 10,
    },
    {
      measure: "  sweeps for a target, with raw and covariance",
      value: progress.sweepsDone / list.length,
      atMost: 3,
      detail: `${solved} of ${items.length} rows have hours`,
    },
  ];
};
