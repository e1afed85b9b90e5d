// Instruments whose modes are not Zernikes, and instruments that were measured on a bench.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { codesOf } from "../src/array/text.ts";
import { exportInstrument, importInstrument, summariseInstrument } from "../src/index.ts";
import { CONTEXT } from "./support/checks.ts";
import { hasPython, runPython, scratchFolder } from "./support/outside.ts";
import { filled, importArrays, sampleArrays } from "./support/sample-instrument.ts";

const NAMES = ["segment 1", "segment 2", "segment 10"];
const GROUPS = ["inner", "outer ring", ""];
const plain = sampleArrays({ modes: 3 });
const named = (names = NAMES, groups = GROUPS, options = {}) =>
  importArrays({ ...plain, mode_names: codesOf(names), mode_groups: codesOf(groups) }, options);

const { field: _, sensitivity: __, ...geometry } = plain;
const measured = { ...geometry, measured_response: filled([2, 7, 8], (i) => i * 1e-9) };
const bench = (level = 2 ** -20) =>
  importArrays({ ...measured, intensity: filled([7, 8], () => level) });

describe("named modes", () => {
  test("the first is not taken for piston", () => {
    expect(summariseInstrument(importArrays(plain)).warnings).toMatchObject([
      { code: "not-piston" },
    ]);
    const summary = summariseInstrument(named());
    expect(summary).toMatchObject({ modeNames: NAMES, modeGroups: GROUPS, warnings: [] });
  });

  test.each([
    [() => named(["a", "b"]), "mode_names lists 2, but sensitivity has 3 modes"],
    [() => named(["a", "b", "a"]), 'has "a" twice'],
    [() => named(["a", "", "c"]), "is empty for mode 2"],
    [() => named(["1", "2", "3"]), "reads as a mode's number"],
    [() => named(["a", "b", "c"], ["b", "", ""]), `has "b", which is a mode's name too`],
    [() => named(NAMES, GROUPS, { modeOrder: "osa" }), "Leave out the option modeOrder"],
    [() => importArrays({ ...plain, mode_groups: codesOf(GROUPS) }), "needs mode_names"],
    [() => importArrays({ ...plain, mode_names: filled([3], (i) => i) }), "not a list of text"],
  ])("refusal %#", (attempt, message) => expect(attempt).toThrow(message));

  test.skipIf(!hasPython())("are read as NumPy, Astropy and SciPy save them", () => {
    const folder = scratchFolder();
    for (const format of ["npz", "fits"] as const) {
      writeFileSync(join(folder, `out.${format}`), exportInstrument(named(), format));
    }
    const script = `
import numpy as np, scipy.io
from astropy.io import fits
from astropy.table import Table
arrays = dict(np.load("out.npz"))
labels = {name: arrays.pop(name) for name in ("mode_names", "mode_groups")}
assert labels["mode_names"].tolist() == ${JSON.stringify(NAMES)}
np.savez("bytes.npz", **arrays, **{name: each.astype("S") for name, each in labels.items()})
scipy.io.savemat("chars.mat", {**arrays, **labels})
cells = {name: np.array(each.tolist(), object) for name, each in labels.items()}
scipy.io.savemat("cells.mat", {**arrays, **cells}, do_compression=True)
hdus = fits.open("out.fits")
for name, each in labels.items():
    hdus[name] = fits.BinTableHDU(Table([each]), name=name)
hdus.writeto("tables.fits")
`;
    runPython(script, folder);
    for (const file of ["bytes.npz", "chars.mat", "cells.mat", "tables.fits"]) {
      expect(importInstrument(readFileSync(join(folder, file)), {}, CONTEXT), file).toEqual(
        named(),
      );
    }
  });
});

describe("an instrument from a bench", () => {
  test("needs no field, and takes its contrast from its intensity", () => {
    expect(summariseInstrument(bench())).toMatchObject({
      fromBench: true,
      modes: 0,
      measuredResponses: 2,
      meanContrast: 2 ** -20,
      warnings: [],
    });
  });

  test.each([
    [() => bench(3000), "intensity gives the dark hole a mean contrast of 3000"],
    [() => bench(Number.NaN), "intensity holds NaN inside the dark hole"],
    [() => importArrays(measured), "From a bench, add intensity"],
    [() => importArrays({ ...measured, intensity: filled([2, 7, 8], () => 0) }), "Save one image"],
  ])("refusal %#", (attempt, message) => expect(attempt).toThrow(message));
});

test.each(["npz", "fits"] as const)("both kinds come back whole from an export as %s", (format) => {
  for (const instrument of [named(["θx", "θy", "z"]), bench()]) {
    expect(importInstrument(exportInstrument(instrument, format), {}, CONTEXT)).toEqual(instrument);
  }
});
