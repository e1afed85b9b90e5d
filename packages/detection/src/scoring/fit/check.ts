// Whether a user's frames are like the sweep's, for which alone its p-values hold (observations.md).
import type { Fit, FitCheck } from "@fluxfloor/contracts";
import { INTENSITY_SCALE } from "../../instrument/optics.ts";
import type { Scene } from "../../sources/scene.ts";
import { type Exposures, stacksOf } from "../exposures.ts";
import {
  type CheckedStack,
  levelsOf,
  likelyCause,
  pixelText,
  scatterRatio,
  short,
  valueText,
} from "./causes.ts";
import { fits, type Norm, normsOf } from "./nulls.ts";
import { describe, type Summary } from "./summaries.ts";

interface Check {
  name: FitCheck["name"];
  summaries: (keyof Summary)[];
  finding(stack: CheckedStack): string;
}

function against({ found, norm }: CheckedStack, name: keyof Summary): string {
  return `${short(found[name] / norm.ranges[name].typical)} times as far as in the sweep's datasets`;
}

const CHECKS: Check[] = [
  {
    name: "level",
    summaries: ["level"],
    finding(stack) {
      const { own, expected } = levelsOf(stack);
      return `the dark hole's mean is ${short(own / INTENSITY_SCALE)}, ${short(own / expected)} times the sweep's`;
    },
  },
  {
    name: "scatter",
    summaries: ["scatter"],
    finding: (stack) => `the scatter is ${short(scatterRatio(stack))} times the sweep's`,
  },
  {
    name: "level-pattern",
    summaries: ["levelPattern", "shift"],
    finding: (stack) =>
      fits(stack.norm, stack.found, "shift")
        ? `the mean frame strays from its expected pattern ${against(stack, "levelPattern")}`
        : `the mean frame's pattern lies off centre, ${against(stack, "shift")}`,
  },
  {
    name: "scatter-pattern",
    summaries: ["scatterPattern"],
    finding: (stack) =>
      `the scatter strays from its expected pattern ${against(stack, "scatterPattern")}`,
  },
  {
    name: "lowest-value",
    summaries: ["negative"],
    finding(stack) {
      const { found, norm } = stack;
      if (found.negative === 0) return "no value is negative";
      const spot = found.spots.negative;
      const value = (-found.negative * norm.deviation[spot.place]) / INTENSITY_SCALE;
      return `the value furthest below 0 for its pixel is ${short(value)}, at ${valueText(stack, spot)}`;
    },
  },
  {
    name: "outlying-pixel",
    summaries: ["spike", "offset"],
    finding(stack) {
      const { found, norm } = stack;
      return fits(norm, found, "spike")
        ? `the most outlying pixel, at ${pixelText(stack, found.spots.offset)}, strays ${against(stack, "offset")}`
        : `the most outlying value, at ${valueText(stack, found.spots.spike)}, strays ${against(stack, "spike")}`;
    },
  },
];

export const UNCHECKED: Fit = {
  ok: null,
  checks: [
    {
      name: "unchecked",
      ok: null,
      message:
        "The fit is unchecked: this sweep comes from an earlier version. Its p-values hold only if the frames are like its own. Run it again to have that checked.",
    },
  ],
};

function checkedStacks(scene: Scene, exposures: Exposures, norms: Norm[]): CheckedStack[] {
  const { science, references, height, width } = exposures;
  return stacksOf(scene, science.frames, references.frames).map((frames, i) => {
    const isReference = i === scene.rollPsfs.length;
    const firstFrame = isReference ? 0 : i * frames.rows;
    const { valueAt } = isReference ? references : science;
    return {
      frames,
      found: describe(frames, norms[i]),
      norm: norms[i],
      isReference,
      firstFrame,
      pixels: scene.pixels,
      height,
      width,
      valueAt: (frame, pixel) => valueAt(firstFrame + frame, pixel),
    };
  });
}

function judge(stacks: CheckedStack[]): Fit {
  const passes = ({ norm, found }: CheckedStack, { summaries }: Check): boolean =>
    summaries.every((name) => fits(norm, found, name));
  const misfit = stacks.find((stack) => CHECKS.some((check) => !passes(stack, check)));
  const report = (check: Check): FitCheck => {
    const failing = stacks.find((stack) => !passes(stack, check));
    const stack = failing ?? stacks[0];
    const where = stack.isReference ? "the reference frames" : "the frames";
    return { name: check.name, ok: !failing, message: `In ${where}, ${check.finding(stack)}.` };
  };
  if (!misfit) return { ok: true, checks: CHECKS.map(report) };
  const cause = likelyCause(misfit);
  const failed = CHECKS.filter((check) => !passes(misfit, check));
  const leading = failed.find(({ name }) => name === cause.check) ?? failed[0];
  const first = report(leading);
  const others = CHECKS.filter((check) => check !== leading).map(report);
  others.sort((a, b) => Number(a.ok) - Number(b.ok));
  return {
    ok: false,
    checks: [{ ...first, message: `${first.message} ${cause.text}` }, ...others],
  };
}

/** Making the sweep's datasets takes longer than all the rest, so it is done once for a scene. */
const known = new WeakMap<Scene, Norm[]>();

export function checkFit(scene: Scene, exposures: Exposures): Fit {
  const norms = known.get(scene) ?? normsOf(scene, exposures.width);
  known.set(scene, norms);
  return judge(checkedStacks(scene, exposures, norms));
}
