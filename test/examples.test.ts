import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_SWEEP_LIMITS, parseOrThrow, studySchema, sweepSchema } from "@fluxfloor/contracts";
import { cellsOf, planSweep } from "@fluxfloor/detection";
import { expandStudy, planStudy } from "@fluxfloor/detection/studies";
import { parseDocument } from "@fluxfloor/formats";
import { builtinSummary } from "@fluxfloor/optics";
import { expect, it } from "vitest";
import { STUDY_PRESETS } from "../services/dashboard/src/studies/presets.ts";
import { ROOT } from "./support/command.ts";

const EXAMPLES = readdirSync(join(ROOT, "examples")).filter((name) => name.includes(".sweep."));

// What each example's opening comment asks the user to bring.
const summary = builtinSummary();
const drift = {
  rows: 200,
  modes: 1,
  nollModes: [4],
  rmsNm: [1],
  targetSegments: [100],
  referenceRows: 100,
  stretches: [
    { star: "reference", rollDeg: 0, start: 0, end: 1 },
    { star: "target", rollDeg: 0, start: 1, end: 2 },
  ],
};
const catalogue = {
  instruments: new Map([
    ["roman-like", { digest: "a", summary }],
    ["roman-like-band", { digest: "e", summary: builtinSummary("roman-like-band") }],
    ["roman-like-misaligned", { digest: "b", summary }],
    ["bench", { digest: "c", summary: { ...summary, measuredResponses: 10 } }],
  ]),
  series: new Map([["drift", { digest: "d", summary: drift }]]),
};

it.each(EXAMPLES)("examples/%s is accepted", (name) => {
  const document = parseDocument(readFileSync(join(ROOT, "examples", name)), name);
  const sweep = parseOrThrow(sweepSchema, document, "invalid-sweep");
  expect(cellsOf(planSweep(sweep, catalogue, DEFAULT_SWEEP_LIMITS, 0).spec)).not.toHaveLength(0);
});

const STUDIES = readdirSync(join(ROOT, "examples")).filter((name) => name.includes(".study."));

it.each(STUDIES)("examples/%s is accepted, and is one of the page's presets", (name) => {
  const document = parseDocument(readFileSync(join(ROOT, "examples", name)), name);
  const spec = expandStudy(parseOrThrow(studySchema, document, "invalid-study"), 0);
  const plan = planStudy(spec, catalogue, { ...DEFAULT_SWEEP_LIMITS, maxStudySweeps: 1000 });
  expect(plan.combinations).toBeGreaterThan(1);
  expect(STUDY_PRESETS[name.split(".")[0]]).toEqual(document);
});
