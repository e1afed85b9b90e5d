import { existsSync } from "node:fs";
import {
  observeFiles,
  type Probe,
  probeFiles,
  type ToyObservation,
  type ToyScene,
  toyObservation,
} from "@fluxfloor/detection/toy-observation";
import type { NumericArray } from "@fluxfloor/formats";
import { setBlasThreads } from "@fluxfloor/linalg";
import { fluxfloor, ROOT } from "../../test/support/command.ts";
import { sharedPath } from "../../test/support/shared.ts";
import { type Figure, medians, timed, timeRatio } from "../figures.ts";
import type { Part } from "../part.ts";
import { startStack } from "../stack.ts";

const SCENES: Record<string, ToyScene> = {
  "one roll, a reference": {},
  "two rolls, a reference": { rollDeg: 26 },
  "two rolls alone": { rollDeg: 26, referenceBrightness: 0 },
};
const TRIALS = 60;
/** Far enough apart that a companion on one is no part of another's noise. */
const RINGS = [3, 4.5, 6];

function mean(values: number[]): number {
  return values.reduce((a, b) => a + b) / values.length;
}

/** Each companion has the limit that companion-free frames of another seed gave at its ring. */
function calibrate(name: string, scene: ToyScene): Figure[] {
  const search = (changes: ToyScene): Probe =>
    probeFiles(toyObservation({ outerLambdaD: 6.5, ...scene, ...changes }));
  const passes = ({ pValue }: { pValue: number }): number => (pValue < 0.01 ? 100 : 0);
  const [alarms, found, ratios]: number[][] = [[], [], []];
  for (let seed = 0; seed < TRIALS; seed++) {
    const empty = search({ seed });
    for (const separation of RINGS) {
      for (let angleDeg = 0; angleDeg < 360; angleDeg += 20) {
        alarms.push(passes(empty.at({ separation, angleDeg })));
      }
    }
    const companions = RINGS.map((separation, ring) => ({
      separation,
      angleDeg: 37 * seed + 120 * ring,
      fluxRatio: empty.limitAt(separation),
    }));
    const injected = search({ seed: TRIALS + seed, companions });
    for (const companion of companions) {
      const estimate = injected.at(companion);
      found.push(passes(estimate));
      ratios.push(estimate.fluxRatio / companion.fluxRatio);
    }
  }
  const over = (values: number[]): Pick<Figure, "value" | "detail"> => ({
    value: mean(values),
    detail: `${values.length} places in ${TRIALS} observations`,
  });
  return [
    { measure: `Passing p = 0.01: ${name} (%)`, ...over(alarms), atLeast: 0.5, atMost: 2 },
    { measure: `Found at the 90% limit: ${name} (%)`, ...over(found), atLeast: 80 },
    { measure: `Flux ratio ÷ the truth: ${name}`, ...over(ratios), atLeast: 0.95, atMost: 1.05 },
  ];
}

export const observationTrials: Part = async () => {
  setBlasThreads(1);
  return Object.entries(SCENES).flatMap(([name, scene]) => calibrate(name, scene));
};

/** The frames in the corner of much larger ones. */
function enlarged({ shape, data }: NumericArray, side: number): NumericArray {
  const [height, width] = shape.slice(-2);
  const large = new Float32Array((data.length / (height * width)) * side * side);
  for (let line = 0; line * width < data.length; line++) {
    const start = (Math.floor(line / height) * side + (line % height)) * side;
    large.set(data.subarray(line * width, (line + 1) * width), start);
  }
  return { shape: [...shape.slice(0, -2), side, side], data: large };
}

function coreSeconds(observation: ToyObservation): number {
  const before = process.cpuUsage();
  observeFiles(observation);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export const observationScaling: Part = async ({ repeats }) => {
  setBlasThreads(1);
  const [few, many] = [30, 300].map((frames) => toyObservation({ frames, rollDeg: 26 }));
  const [science, reference] = [few.files.science, few.files.reference].map((cube) =>
    enlarged(cube, 1024),
  );
  const large = { ...few, files: { ...few.files, science, reference } };
  coreSeconds(few);
  const seconds = await medians(3 * repeats, async () => ({
    few: coreSeconds(few),
    many: coreSeconds(many),
    large: coreSeconds(large),
  }));
  return [
    {
      measure: "An observation of 900 frames ÷ one of 90",
      ...timeRatio(seconds.many, seconds.few),
      atMost: 10,
    },
    {
      measure: "An observation of 1024² frames ÷ their crop",
      ...timeRatio(seconds.large, seconds.few),
    },
  ];
};

/** At 2.5 pixels to λ/D, these outer edges give 10,000 and 100,000 pixels. */
const [SMALL_FIELD, LARGE_FIELD] = [22.7, 71.4];

export const observationPixels: Part = async ({ repeats }) => {
  setBlasThreads(1);
  const [small, large] = [SMALL_FIELD, LARGE_FIELD].map((outerLambdaD) => {
    const { input, files } = toyObservation({ outerLambdaD, frames: 2, rollDeg: 10 });
    return { input: { ...input, highPassLambdaD: 1 }, files };
  });
  coreSeconds(small);
  const seconds = await medians(repeats, async () => ({
    small: coreSeconds(small),
    large: coreSeconds(large),
  }));
  const measure = "A raw search of 100,000 pixels ÷ one of 10,000";
  return [{ measure, ...timeRatio(seconds.large, seconds.small), atMost: 15 }];
};

/** The whole command, from its files to its output: on the data challenge where that is at hand. */
export const observationCommand: Part = async ({ repeats }) => {
  const epoch = sharedPath("data/roman-challenge/epoch1.observation.yaml");
  const [what, file] = existsSync(epoch)
    ? ["An epoch of the data challenge", epoch]
    : ["The example observation", `${ROOT}/examples/two-planets.observation.yaml`];
  const { url } = await startStack();
  const { seconds } = await medians(3 * repeats, async () => {
    const { seconds, result } = await timed(() => fluxfloor(["detect", file, "--server", url]));
    if (result.code !== 0) throw new Error(result.stderr);
    return { seconds };
  });
  return [{ measure: `${what}, on a running stack (s)`, value: seconds, atMost: 5 }];
};
