import { readFileSync } from "node:fs";
import type { LimitsDocument } from "@fluxfloor/contracts";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { fluxfloor } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { startService } from "../support/service.ts";
import { lacksShared, sharedPath } from "../support/shared.ts";

describe.skipIf(lacksShared("the reference sweeps"))("fluxfloor run on reference data", () => {
  let server: string;

  beforeAll(async () => {
    server = (await startService("serve")).url;
  });

  async function run(sweep: string, ...flags: string[]): Promise<LimitsDocument> {
    const outcome = await fluxfloor(["run", sweep, "--json", "--server", server, ...flags]);
    expect(outcome.code, outcome.stderr).toBe(0);
    return JSON.parse(outcome.stdout);
  }

  test.each(["linear", "quadratic", "quadratic-wide"])(
    "every limit of %s is within five deviations of the expected one",
    async (name) => {
      const table = readFileSync(sharedPath("reference", "expected-limits.csv"));
      const rows = parse<Record<string, string>>(table, { columns: true });
      const expected = rows.filter(({ sweep }) => sweep === name);
      const instrument = sharedPath("data", "roman-hlc.npz");
      const { limits } = await run(
        sharedPath("reference", `${name}.json`),
        "--instrument",
        instrument,
      );
      expect(limits).toHaveLength(expected.length);
      for (const row of expected) {
        const limit = limits.find(
          ({ detector, cutoff }) =>
            detector === row.detector && String(cutoff ?? "") === row.cutoff,
        );
        const error = Math.abs(Number(limit?.fluxRatio) / Number(row.flux_ratio) - 1);
        expect
          .soft(error / Number(row.relative_sd_at_1000), `${row.detector} at ${row.cutoff}`)
          .toBeLessThan(5);
      }
    },
    400_000,
  );

  test("one small instrument, saved in six ways, gives one result", async () => {
    const sweep = scratchFile("sweep.json", {
      noise: { kind: "power-law", amplitudeNm: 1 },
      companions: "all",
      seed: 5,
    });
    const onFile = (name: string, ...flags: string[]) =>
      run(sweep, "--instrument", sharedPath("data", "files", name), ...flags);
    const expected = await onFile("tiny.npz");
    expect(expected.best.every(({ fluxRatio }) => Number(fluxRatio) > 0)).toBe(true);
    for (const name of ["tiny-big-endian-fortran.npz", "tiny.fits", "tiny.fits.gz", "tiny.mat"]) {
      expect(await onFile(name), name).toEqual(expected);
    }
    const options = ["--sensitivity-unit", "m", "--mode-order", "osa", "--channel", "1"];
    const converted = await onFile("tiny-osa-per-metre-channel-1.npz", ...options);
    // This file's sensitivities were rounded again when they were scaled. That turns the quadratic
    // response's last vectors before the rank, on which per-observable uncertainties depend.
    for (const [index, { detector, fluxRatio }] of expected.limits.entries()) {
      const error = Math.abs(Number(converted.limits[index].fluxRatio) / Number(fluxRatio) - 1);
      expect(error).toBeLessThan(detector === "quadratic" ? 0.01 : 1e-5);
    }
  });
});
