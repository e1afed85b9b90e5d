import {
  type Candidate,
  type Findings,
  type ObservationPlan,
  type ObservationSpec,
  type ObservedLimit,
  positionAngleOf,
  type Warning,
} from "@fluxfloor/contracts";
import { distanceBetween, pixelAt } from "../instrument/positions.ts";
import { cameraOf, type ObservationLoader } from "./camera.ts";
import { type Measured, type Outcome, ringLimit } from "./findings.ts";
import { observedFrames } from "./frames.ts";
import type { Point } from "./geometry.ts";
import { LEAST_SHARE } from "./klip-loss.ts";
import { cellMaps, type StoredMaps } from "./maps.ts";
import { mistakeWarnings } from "./mistakes/warnings.ts";
import type { Roll } from "./rolls.ts";
import { type Searched, searchFrames } from "./searched.ts";
import { sourcePhotonError } from "./source-photons.ts";
import { NEAR_KNOWN, SUBTRACTED_BELOW } from "./sources.ts";

const GAUSSIAN: Warning = {
  code: "gaussian-residuals",
  message:
    "These p-values and limits assume Gaussian residuals, and speckles have longer tails. A sweep's are measured.",
};

/** With fewer degrees of freedom, 1/σ² is so uneven that a few pixels make each score. */
const FEWEST_SCATTER_DEGREES = 10;
/** Of one detector and cutoff. The rest are noise. */
const MOST_CANDIDATES = 100;

function scatterWarnings({ detectors }: ObservationSpec, rolls: Roll[]): Warning[] {
  const degrees = rolls.reduce((sum, { frames }) => sum + frames.length - 1, 0);
  if (degrees >= FEWEST_SCATTER_DEGREES) return [];
  return detectors
    .filter((each) => "uncertainty" in each && each.uncertainty !== "pooled")
    .map(({ name }) => ({
      code: "few-frames",
      message: `"${name}" takes each observable's σ from only ${degrees + rolls.length} frames in ${rolls.length > 1 ? `${rolls.length} rolls` : "one roll"}, so its residuals are far from Gaussian. Use uncertainty: pooled.`,
    }));
}

/** One of each kind for a detector, whatever its cutoffs. */
function outcomeWarnings({ outcomes, separations, trials }: Searched): Warning[] {
  const warnings = new Map<string, Warning>();
  for (const { pass, peaks, klipShare } of outcomes) {
    const { name } = pass.subtraction.detector;
    const lost = separations.filter((separation) => klipShare(separation) < LEAST_SHARE);
    if (lost.length > 0) {
      const message = `The components of "${name}" come from the science frames, and take all but ${100 * LEAST_SHARE}% of a companion on ${lost.length} rings from ${lost[0]} to ${lost.at(-1)} λ/D, which have no limit. Use fewer components, or reference frames.`;
      warnings.set(`loss ${name}`, { code: "klip-loss", message });
    }
    if (peaks.some(({ pValue }) => pValue * trials < SUBTRACTED_BELOW)) {
      const message = `"${name}" subtracted ${pass.sources.length} sources, and more stand out. They raise the limits at their separations. List them under known, or take a disk out with highPassLambdaD.`;
      warnings.set(`many ${name}`, { code: "many-sources", message });
    }
  }
  return [...warnings.values()];
}

function masPerLambdaDOf({ instrument, masPerLambdaD }: ObservationSpec): number | null {
  if (typeof instrument === "string" || !instrument.masPerPixel) return masPerLambdaD ?? null;
  return instrument.masPerPixel * instrument.pixelsPerLambdaD;
}

function candidatesOf({ input, first, trials }: Searched, outcome: Outcome): Candidate[] {
  const {
    plan: { spec, sky },
    camera,
  } = input;
  const { geometry } = first.field;
  const { detector, cutoff } = outcome.pass.subtraction;
  const masPerLambdaD = masPerLambdaDOf(spec);
  const describe = (measured: Measured, index: number): Candidate => {
    const { position, fluxRatio, fluxRatioError, pValue, positionErrors, subtracted, extended } =
      measured;
    const source = outcome.pass.sources[index];
    const photonError = source
      ? sourcePhotonError(first.field, input.frames, source, fluxRatioError)
      : 0;
    const [separationError, across] = positionErrors;
    const angleDegError = ((across / position.separation) * 180) / Math.PI;
    const [row, column] = pixelAt(geometry, position).map(
      (at, axis) => Math.round(at) + geometry.origin[axis] + camera.origin[axis],
    );
    return {
      detector: detector.name,
      cutoff,
      ...position,
      ...(masPerLambdaD && {
        separationMas: position.separation * masPerLambdaD,
        separationMasError: separationError * masPerLambdaD,
      }),
      fluxRatio,
      fluxRatioError: Math.hypot(fluxRatioError, photonError),
      snr: fluxRatio / fluxRatioError,
      pValue,
      searchPValue: Math.min(1, pValue * trials),
      row,
      column,
      known: first.known.some((other) => distanceBetween(position, other) <= NEAR_KNOWN),
      positionAngleDeg: sky ? positionAngleOf(sky, position.angleDeg) : null,
      positionAngleDegError: sky ? angleDegError : null,
      separationError,
      angleDegError,
      subtracted,
      extended,
    };
  };
  return [...outcome.sources, ...outcome.peaks].slice(0, MOST_CANDIDATES).map(describe);
}

function limitsOf({ input: { plan }, outcomes, separations }: Searched): ObservedLimit[] {
  const masPerLambdaD = masPerLambdaDOf(plan.spec);
  const limitAt = ringLimit(plan.spec.target);
  return outcomes.flatMap(({ pass: { subtraction }, test, klipShare }) =>
    separations.flatMap((separation) => {
      const fluxRatio = limitAt(test, separation);
      if (fluxRatio === null) return [];
      return {
        detector: subtraction.detector.name,
        cutoff: subtraction.cutoff,
        separation,
        ...(masPerLambdaD && { separationMas: separation * masPerLambdaD }),
        fluxRatio,
        ...(subtraction.learnsFromScience && { klipShare: klipShare(separation) }),
      };
    }),
  );
}

/** Reads the frames, and searches them. */
export function searchObservation(
  plan: ObservationPlan,
  load: ObservationLoader,
  onProgress?: (fraction: number) => void,
): Searched {
  const { camera, table } = cameraOf(plan, load);
  const frames = observedFrames(plan, table, camera, load.frames);
  return searchFrames({ plan, camera, frames, load }, onProgress);
}

/** Searches an observation's frames (observations.md, "The method"). */
export function observe(
  plan: ObservationPlan,
  load: ObservationLoader,
  onProgress?: (fraction: number) => void,
): { findings: Findings; maps: StoredMaps } {
  const searched = searchObservation(plan, load, onProgress);
  const {
    input: { camera, frames },
    first,
    outcomes,
  } = searched;
  const { geometry, rolls, psfs } = first.field;
  const sky = plan.sky ?? null;
  const findings: Findings = {
    candidates: outcomes
      .flatMap((each) => candidatesOf(searched, each))
      .sort((a, b) => a.pValue - b.pValue),
    limits: limitsOf(searched),
    warnings: [
      ...(plan.warnings ?? []),
      ...frames.warnings,
      ...psfs.warnings,
      ...scatterWarnings(plan.spec, rolls),
      ...outcomeWarnings(searched),
      ...mistakeWarnings(searched),
      GAUSSIAN,
    ],
    psfCenter: psfs.center,
    pixelsSearched: searched.pixelsSearched,
    masPerLambdaD: masPerLambdaDOf(plan.spec),
    sky,
    frames: frames.table.map(({ file, index, star, rollDeg, seconds }, t) => ({
      file,
      index,
      star,
      rollDeg,
      seconds,
      shift: frames.alignment.shifts[t]?.shift ?? null,
    })),
  };
  const origin = geometry.origin.map((at, axis) => at + camera.origin[axis]) as Point;
  const maps = {
    geometry: { ...geometry, origin },
    cells: cellMaps(first, outcomes, searched.positions),
    rollsDeg: rolls.map(({ rollDeg }) => rollDeg),
    sky,
  };
  return { findings, maps };
}
