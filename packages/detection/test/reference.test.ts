import { readFileSync } from "node:fs";
import { importInstrument, readNpy } from "@fluxfloor/formats";
import { matrixOf } from "@fluxfloor/linalg";
import { beforeAll, describe, expect, it } from "vitest";
import { lacksShared, sharedPath } from "../../../test/support/shared.ts";
import { cellsOf, emptyTerms } from "../src/index.ts";
import { createWorkspace } from "../src/math/workspace.ts";
import { makeFrames } from "../src/sources/frames.ts";
import { everyCompanion, scoreBlock } from "../src/sweep/score.ts";
import { columnsOf, prepare } from "./support/experiment.ts";

const read = (...path) => readFileSync(sharedPath(...path));

describe.skipIf(lacksShared("the reference terms"))("terms of the fixed draws", () => {
  const inputs = { instruments: {}, artifacts: new Map() };
  beforeAll(() => {
    const context = { fileName: "roman-hlc.npz", maxUnpackedBytes: 2 ** 31 };
    inputs.instruments["roman-hlc"] = importInstrument(read("data", "roman-hlc.npz"), {}, context);
  });

  it.each(["linear", "quadratic", "quadratic-wide"])("agree with NumPy's for %s", (name) => {
    const expected = JSON.parse(read("reference", "expected-terms.json"))[name];
    const { plan, program, preparation } = prepare(
      JSON.parse(read("reference", `${name}.json`)),
      inputs,
    );
    const {
      shape: [datasets, count, modes],
      data,
    } = readNpy(read("reference", "draws.npy"));
    const workspace = createWorkspace();
    const space = workspace.single("frames", datasets * count, program.model.field.length);
    const frames = makeFrames(program.model, matrixOf(datasets * count, modes, data), space);
    const terms = emptyTerms(program, datasets);
    scoreBlock(program, { frames, references: frames }, workspace, everyCompanion(program, terms));

    const cells = cellsOf(plan.spec);
    expect(Object.keys(expected).length).toBeGreaterThan(5);
    for (const [detector, { a, b }] of Object.entries(expected)) {
      const first = cells.findIndex((cell) => cell.detector === detector);
      a.forEach((cutoffs, d) => {
        cutoffs.forEach((_, m) => {
          const [foundA, foundB] = columnsOf(terms, first + m).map((column) => column[d]);
          const where = `${detector} at cutoff ${cells[first + m].cutoff}`;
          expect.soft(Math.abs(foundA - a[d][m]) / Math.sqrt(b[d][m]), where).toBeLessThan(1e-3);
          expect.soft(Math.abs(foundB / b[d][m] - 1), where).toBeLessThan(1e-3);
        });
      });
    }
    expect(preparation.warnings.filter(({ code }) => code !== "past-rank")).toEqual([]);
  });
});
