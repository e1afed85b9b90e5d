import { readFileSync } from "node:fs";
import { BUILTIN_BAND } from "@fluxfloor/contracts";
import { exportInstrument, importInstrument } from "@fluxfloor/formats";
import { buildBuiltin } from "@fluxfloor/optics";
import { medians, timeRatio } from "../figures.ts";
import { FLIGHT, findInReference } from "../instrument.ts";
import { coreSeconds, preparerFor, simulate } from "../local.ts";
import type { Part } from "../part.ts";
import { benchmarkSweep } from "../sweeps.ts";

const DATASETS = 500;

function secondsOn(bytes: Uint8Array, channel: number | "all"): [number, number] {
  const context = { fileName: "band", maxUnpackedBytes: 2 ** 31 };
  const prepare = preparerFor(importInstrument(bytes, { channel }, context));
  const { seconds, result } = coreSeconds(() => prepare(benchmarkSweep()));
  return [seconds, coreSeconds(() => simulate(result, DATASETS)).seconds];
}

/** Three channels against the middle one, without the services, whose costs would hide some. */
export const band: Part = async (bench) => {
  const file = findInReference(bench, FLIGHT.band);
  const bytes = file ? readFileSync(file) : exportInstrument(buildBuiltin(BUILTIN_BAND), "npz");
  const found = await medians(bench.repeats, async () => {
    const [prepareOne, simulateOne] = secondsOn(bytes, 1);
    const [prepareAll, simulateAll] = secondsOn(bytes, "all");
    return { prepareOne, simulateOne, prepareAll, simulateAll };
  });
  const measure = `Three channels of ${file ? "the flight design" : BUILTIN_BAND} ÷ one`;
  return [
    {
      measure: `${measure}: simulating`,
      ...timeRatio(found.simulateAll, found.simulateOne),
      atMost: 3,
    },
    { measure: "  preparing", ...timeRatio(found.prepareAll, found.prepareOne), atMost: 6 },
  ];
};
