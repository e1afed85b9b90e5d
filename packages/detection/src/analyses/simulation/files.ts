// One dataset as the files that an observer would get (observations.md, "Simulated frames").
import {
  type AnalysisQuery,
  FluxfloorError,
  framesOf,
  type Instrument,
  type Plan,
  positionAngleOf,
  type Visit,
} from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import type { Cube } from "../../frames/user-frames.ts";
import { instrumentDigest, type Loader } from "../../instrument/loader.ts";
import { simulateDataset } from "../../sources/one-dataset.ts";
import { visitOf } from "../../sources/visit.ts";
import { type Cards, frameCards, skyAt } from "./headers.ts";
import { observationOf, TELEMETRY_FILE } from "./observation.ts";
import { unoccultedPsf } from "./psf.ts";

/** By file name: FITS images, tables with their headings first, and the observation. */
export interface Simulation {
  images: Record<string, { array: Cube; cards: Cards }>;
  tables: Record<string, (string | number)[][]>;
  observation: object;
}

/** Frames × pixels. The files are made in memory, and take 4 bytes for each. */
const MOST_VALUES = 5e7;

function checkSize(visit: Visit, { height, width }: Instrument): void {
  if (visit.length * height * width <= MOST_VALUES) return;
  const message = `${visit.length} frames of ${height} × ${width} pixels are past the limit of ${MOST_VALUES} values. Simulate fewer frames.`;
  throw new FluxfloorError("limit-exceeded", message);
}

function companionTable({ spec, derived }: Plan, fluxRatio: number): (string | number)[][] {
  const masPerLambdaD = derived?.masPerLambdaD;
  const rows = spec.companions.map(({ separation, angleDeg }) => [
    ...[fluxRatio, separation, angleDeg],
    ...(masPerLambdaD
      ? [separation * masPerLambdaD, positionAngleOf(skyAt(0), angleDeg)]
      : ["", ""]),
  ]);
  const headings = ["fluxRatio", "separation", "angleDeg", "separationMas", "positionAngleDeg"];
  return [headings, ...(fluxRatio > 0 ? rows : [])];
}

export function simulationOf(
  plan: Plan,
  query: AnalysisQuery<"simulation">,
  load: Loader,
): Simulation {
  const instrument = load.instrument(instrumentDigest(plan));
  const { height, width, field, sensitivity, psfs } = instrument;
  checkSize(visitOf(plan), instrument);
  const isWhole = [field.re, field.im, sensitivity.re, sensitivity.im, psfs].every((values) =>
    values.every(Number.isFinite),
  );
  const region = isWhole ? "frame" : "dark-hole";
  const { visit, pixels, frames, sensedNm } = simulateDataset(plan, load, { ...query, region });
  const images = visit.map((frame, t) => {
    const data = new Float32Array(height * width).fill(Number.NaN);
    const [values, peak] = [row(frames, t), frame.photons?.peakPerFrame ?? 1];
    for (let p = 0; p < pixels.length; p++) data[pixels[p]] = peak * values[p];
    const name = `frame-${String(t).padStart(String(visit.length - 1).length, "0")}.fits`;
    const cards = frameCards(plan, instrument, frame, query);
    return [name, { array: { shape: [height, width], data }, cards }];
  });
  const [first] = framesOf(visit, "target");
  const { psf, throughput } = unoccultedPsf(instrument, first.photons?.peakPerFrame ?? 1);
  const headings = plan.spec.visit?.telemetry?.modes.map((mode) => `Z${mode}`) ?? [];
  return {
    images: { ...Object.fromEntries(images), "psf.fits": { array: psf, cards: {} } },
    tables: {
      "companions.csv": companionTable(plan, query.fluxRatio),
      "throughput.csv": [["separation", "throughput"], ...throughput],
      ...(sensedNm && {
        [TELEMETRY_FILE]: [headings, ...visit.map((_, t) => [...row(sensedNm, t)])],
      }),
    },
    observation: observationOf(plan, visit),
  };
}
