import {
  type Findings,
  FluxfloorError,
  type Image,
  type ObservationMaps,
  type ObservationPlan,
  type ObservationSpec,
  type Warning,
} from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { candidatesOf, limitSeparations, ringLimits } from "./findings.ts";
import { type Geometry, pointOf, positionAt } from "./geometry.ts";
import { type ObservationLoader, searchObservation } from "./search.ts";

/** The maps as they are stored: a value for each searched pixel, NaN where there is none. */
export interface StoredMaps {
  geometry: Geometry;
  cells: (Pick<ObservationMaps, "detector" | "cutoff"> & {
    residuals: Float64Array[];
    fluxRatio: Float64Array;
    fluxRatioError: Float64Array;
  })[];
}

const GAUSSIAN: Warning = {
  code: "gaussian-residuals",
  message:
    "These p-values and limits assume Gaussian residuals, and speckles have longer tails. A sweep's are measured.",
};

/** With fewer degrees of freedom, 1/σ² is so uneven that a few pixels make each score. */
const FEWEST_SCATTER_DEGREES = 10;

function scatterWarnings({ spec, frames: { rolls } }: ObservationPlan): Warning[] {
  const frames = rolls.reduce((a, b) => a + b);
  if (frames - rolls.length >= FEWEST_SCATTER_DEGREES) return [];
  return spec.detectors
    .filter((each) => "uncertainty" in each && each.uncertainty !== "pooled")
    .map(({ name }) => ({
      code: "few-frames",
      message: `"${name}" takes each observable's σ from only ${frames} frames, so its residuals are far from Gaussian. Use uncertainty: pooled.`,
    }));
}

function masPerLambdaDOf({ instrument, masPerLambdaD }: ObservationSpec): number | null {
  if (typeof instrument === "string" || !instrument.masPerPixel) return masPerLambdaD ?? null;
  return instrument.masPerPixel * instrument.pixelsPerLambdaD;
}

/** Searches an observation's frames (observations.md, "The method"). */
export function observe(
  plan: ObservationPlan,
  load: ObservationLoader,
  onProgress?: (fraction: number) => void,
): { findings: Findings; maps: StoredMaps } {
  const { geometry, psfCenter, cells, test, warnings } = searchObservation(plan, load, onProgress);
  const { target, known = [] } = plan.spec;
  const positions = Array.from(geometry.pixels, (p) =>
    positionAt(geometry, pointOf(p, geometry.width)),
  );
  const byPixel = positions.map(test);
  const searched = positions.filter((_, p) => byPixel[p].some(({ degrees }) => degrees > 0));
  if (searched.length === 0) {
    const message =
      "No position can be tested: each needs 4 others on its ring, 1.5 λ/D from it and from known companions, that hold some noise. Widen the dark hole, and check that the frames are not blank.";
    throw new FluxfloorError("invalid-frames", message);
  }
  const masPerLambdaD = masPerLambdaDOf(plan.spec);
  const inMas = (separation: number): { separationMas?: number } =>
    masPerLambdaD ? { separationMas: separation * masPerLambdaD } : {};
  const estimates = cells.map((_, c) => byPixel.map((each) => each[c]));
  const trials = searched.length * cells.length;
  const candidates = cells.flatMap(({ detector, cutoff }, c) =>
    candidatesOf(geometry, estimates[c], { trials, known }).map((found) => ({
      detector,
      cutoff,
      ...found,
      ...inMas(found.separation),
    })),
  );
  const separations = limitSeparations(searched);
  const byRing = separations.map(ringLimits(test, target));
  const limits = cells.flatMap(({ detector, cutoff }, c) =>
    separations.flatMap((separation, ring) => {
      const fluxRatio = byRing[ring][c];
      return fluxRatio === null
        ? []
        : { detector, cutoff, separation, ...inMas(separation), fluxRatio };
    }),
  );
  const maps = cells.map(({ residuals, ...cell }, c) => ({
    ...cell,
    residuals: Array.from({ length: residuals.rows }, (_, roll) => row(residuals, roll)),
    fluxRatio: Float64Array.from(estimates[c], ({ fluxRatio }) => fluxRatio),
    fluxRatioError: Float64Array.from(estimates[c], ({ fluxRatioError }) => fluxRatioError),
  }));
  return {
    findings: {
      candidates: candidates.sort((a, b) => a.pValue - b.pValue),
      limits,
      warnings: [...warnings, ...scatterWarnings(plan), GAUSSIAN],
      psfCenter,
      pixelsSearched: searched.length,
      masPerLambdaD,
    },
    maps: { geometry, cells: maps },
  };
}

/** One detector's and cutoff's maps, as images of the dark hole's bounding box. */
export function mapsOf({ geometry, cells }: StoredMaps, index: number): ObservationMaps {
  const { pixels, origin, ...frame } = geometry;
  const { detector, cutoff, residuals, fluxRatio, fluxRatioError } = cells[index];
  const image = (own: Float64Array): Image => {
    const values = Array<number | null>(frame.height * frame.width).fill(null);
    own.forEach((value, p) => {
      if (Number.isFinite(value)) values[pixels[p]] = value;
    });
    return { ...frame, values };
  };
  return {
    detector,
    cutoff,
    origin,
    residuals: residuals.map(image),
    snr: image(fluxRatio.map((value, p) => value / fluxRatioError[p])),
    fluxRatio: image(fluxRatio),
    fluxRatioError: image(fluxRatioError),
  };
}
