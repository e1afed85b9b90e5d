import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { exportInstrument, importInstrument, readNpz, writeFits } from "../src/index.ts";
import { CONTEXT } from "./support/checks.ts";
import { hasPython, runPython, scratchFolder } from "./support/outside.ts";
import { filled, importArrays, sampleArrays } from "./support/sample-instrument.ts";

const arrays = { ...sampleArrays(), measured_response: filled([2, 7, 8], (i) => i / 3) };
const instrument = importArrays(arrays);

const READ_EXPORTS = `
import json, numpy as np
from astropy.io import fits
def dump(a):
    a = np.asarray(a)
    return [a.shape, a.real.astype(float).ravel().tolist(), a.imag.astype(float).ravel().tolist()]
npz = dict(np.load("out.npz"))
assert npz["dark_hole"].dtype == bool
hdus = fits.open("out.fits")
hdus.verify("exception")
read = {h.name.lower(): h.data for h in hdus[1:]}
for name in "field", "sensitivity":
    read[name] = read.pop(name + "_re") + 1j * read.pop(name + "_im")
assert not hdus[0].header["CRPIX*"]
cards = {**hdus[0].header, **hdus["DARK_HOLE"].header}
read.update(wavelength_nm=cards["WAVELEN"], pixels_per_lambda_d=cards["PIXPERLD"],
            center=[cards["CRPIX2"] - 1, cards["CRPIX1"] - 1])
print(json.dumps([{name: dump(a) for name, a in file.items()} for file in (npz, read)]))
`;

const SAVE_WITH_EXTRAS = `
import numpy as np, scipy.io
from astropy.io import fits
arrays = dict(np.load("out.npz"))
extras = dict(note="bench run", mp={"gain": 2, "cells": np.array([1, "a"], object)})
scipy.io.savemat("v6.mat", {**extras, **arrays})
scipy.io.savemat("v7.mat", {**extras, **arrays}, do_compression=True)
np.savez_compressed("more.npz", note="bench run", log=np.zeros(2, "f4,S3"), **arrays)
hdus = fits.open("out.fits")
hdus["DARK_HOLE"].data = hdus["DARK_HOLE"].data.astype("u8")
hdus.insert(1, fits.BinTableHDU(np.zeros(3, "f4,S3")))
hdus.insert(1, fits.CompImageHDU(np.ones((9, 9), "i2"), name="PREVIEW"))
hdus.writeto("more.fits.gz", checksum=True)
`;

function folderWithExports(): string {
  const folder = scratchFolder();
  for (const format of ["npz", "fits"] as const) {
    writeFileSync(join(folder, `out.${format}`), exportInstrument(instrument, format));
  }
  return folder;
}

describe.skipIf(!hasPython())("against Python", () => {
  test("NumPy and Astropy read back what export writes", () => {
    const dumps = Object.entries(arrays).map(([name, { shape, data, imaginary }]) => [
      name,
      [shape, [...data], [...(imaginary ?? data.map(() => 0))]],
    ]);
    const expected = Object.fromEntries(dumps);
    expect(JSON.parse(runPython(READ_EXPORTS, folderWithExports()))).toEqual([expected, expected]);
  });

  test("notes, structs and tables beside the arrays are passed over", () => {
    const folder = folderWithExports();
    runPython(SAVE_WITH_EXTRAS, folder);
    for (const name of ["v6.mat", "v7.mat", "more.npz", "more.fits.gz"]) {
      expect(importInstrument(readFileSync(join(folder, name)), {}, CONTEXT)).toEqual(instrument);
    }
  });

  test("every half-precision value is read as NumPy reads it", () => {
    const folder = scratchFolder();
    runPython(
      "import numpy as np; h = np.arange(65536, dtype='u2').view('f2'); np.savez('h', half=h, single=h.astype('f4'))",
      folder,
    );
    const { half, single } = readNpz(readFileSync(join(folder, "h.npz")));
    expect(half.data.filter((value, i) => !Object.is(value, single.data[i]))).toHaveLength(0);
    expect(half.shape).toEqual([65536]);
  });

  test("Astropy reads cards of every kind", () => {
    const folder = scratchFolder();
    const cards = {
      SMALL: 1e-9,
      LONG: -1.2345678901234567e-101,
      FLAG: false,
      TEXT: "it's long ".repeat(20).trim(),
    };
    writeFileSync(join(folder, "cards.fits"), writeFits([{ cards }]));
    const script =
      "import json; from astropy.io import fits; f = fits.open('cards.fits'); f.verify('exception'); print(json.dumps(dict(f[0].header)))";
    expect(JSON.parse(runPython(script, folder))).toMatchObject(cards);
  });
});
