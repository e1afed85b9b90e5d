import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_SWEEP_LIMITS, parseOrThrow, sweepSchema } from "@fluxfloor/contracts";
import { cellsOf, planSweep } from "@fluxfloor/detection";
import { parseDocument } from "@fluxfloor/formats";
import { builtinSummary } from "@fluxfloor/optics";
import { expect, it } from "vitest";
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
};
const catalogue = {
  instruments: new Map([
    ["roman-like", { digest: "a", summary }],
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
