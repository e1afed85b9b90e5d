import { readFileSync, writeFileSync } from "node:fs";
import {
  BUILTIN_BAND,
  type ContrastPoint,
  type SweepDocument,
  type SweepInput,
} from "@fluxfloor/contracts";
import {
  drawContrastCurve,
  type Figure,
  quoted,
  seriesStyle,
  standaloneSvg,
  tableOf,
} from "@fluxfloor/report";
import { parseHTML } from "linkedom";
import { FLIGHT, requireInReference, userPath } from "../instrument.ts";
import type { Experiment, Laboratory } from "./experiment.ts";

const FILE = "contrast-curve.svg";
const DETECTORS = ["raw", "projection", "covariance"];

/** The quadratic response helps from well before its regime begins, so it serves at 5 nm. */
const LEVELS = [
  { totalRmsNm: 0.5, response: "linear", cutoffs: [5, 20, 70] },
  { totalRmsNm: 5, response: "quadratic", cutoffs: [100, 300, 700] },
] as const;

interface Curves {
  totalRmsNm: number;
  sweep: SweepDocument;
  points: ContrastPoint[];
}

async function bandedInstrument(laboratory: Laboratory): Promise<string> {
  if (!laboratory.reference) return BUILTIN_BAND;
  const file = readFileSync(requireInReference(laboratory, FLIGHT.band));
  return (await laboratory.stack.client.addInstrument("band", file, { channel: "all" })).name;
}

function sweepAt(instrument: string, level: (typeof LEVELS)[number]): SweepInput {
  const { totalRmsNm, response, cutoffs } = level;
  const projection = { response, modes: 100, uncertainty: "pooled" } as const;
  return {
    instrument,
    telescope: "roman-band-1",
    exposure: { starMagnitude: 5, hours: 10 },
    noise: { kind: "power-law", totalRmsNm },
    companions: { separationsMas: { from: 150, to: 450, steps: 7 }, anglesDeg: [0] },
    detectors: [
      { kind: "raw" },
      { name: "projection", kind: "projection", ...projection, cutoffs: [...cutoffs] },
      { kind: "covariance" },
    ],
    sampling: "recombined",
    datasets: 4000,
    seed: 1,
  };
}

function figureOf(levels: Curves[]): Figure {
  const lines = levels.flatMap(({ totalRmsNm, points }, level) =>
    DETECTORS.map((detector, index) => ({
      name: `${detector}, ${totalRmsNm} nm`,
      style: { ...seriesStyle(index), dash: seriesStyle(level).dash },
      hollow: level > 0,
      points: points
        .filter((point) => point.detector === detector)
        .map((point) => ({
          ...quoted(point),
          x: point.separation,
          y: quoted(point).fluxRatio,
          tip: "",
        })),
    })),
  );
  const { spec, derived } = levels[0].sweep;
  return {
    stem: "contrast-curve",
    title: "A star of V = 5 in 10 hours, in band 1",
    caption: "Held-out limits with their 95% intervals, at two levels of wavefront error.",
    data: () => tableOf([], []),
    draw: (canvas) =>
      drawContrastCurve(canvas, {
        target: spec.target,
        masPerLambdaD: derived.masPerLambdaD,
        lines,
      }),
  };
}

/** Prints the limits, and draws them into a file in the folder that it is run from. */
export const contrastCurve: Experiment = async (laboratory) => {
  const { run, client } = laboratory.stack;
  const instrument = await bandedInstrument(laboratory);
  const levels: Curves[] = [];
  for (const level of LEVELS) {
    const sweep = await run(sweepAt(instrument, level));
    levels.push({ ...level, sweep, points: await client.getContrastCurve(sweep.id) });
  }
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  writeFileSync(userPath(FILE), standaloneSvg(figureOf(levels), document));
  const rows = levels.flatMap(({ totalRmsNm, points }) =>
    DETECTORS.map((detector) => [
      `${detector}, ${totalRmsNm} nm`,
      ...points
        .filter((point) => point.detector === detector)
        .map((point) => quoted(point).fluxRatio?.toExponential(1) ?? "none"),
    ]),
  );
  const separations = new Set(levels[0].points.map(({ separationMas }) => `${separationMas} mas`));
  return [["Detector", ...separations], ...rows];
};
