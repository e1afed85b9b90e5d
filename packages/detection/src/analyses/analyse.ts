import type {
  AnalysisRequest,
  Angles,
  Budget,
  ExampleFrames,
  NoiseFloor,
  Plan,
  RawContrast,
  Regime,
  ResponseCheck,
  Spectrum,
} from "@fluxfloor/contracts";
import { isFixedFilter } from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import { basisKey } from "../detectors/projection.ts";
import type { Basis } from "../detectors/shared/basis.ts";
import type { Cube } from "../frames/user-frames.ts";
import { instrumentDigest, type Loader } from "../instrument/loader.ts";
import { pixelsOf } from "../instrument/optics.ts";
import { type ArtifactRequest, artifactsOf } from "../sweep/artifacts.ts";
import { loaderWithout } from "../sweep/bad-pixels.ts";
import { budgetOf } from "../sweep/budget.ts";
import { checkAnalysis, chosenCompanion, projectionNamed } from "./check.ts";
import { rawContrast } from "./contrast.ts";
import { exampleFrames, responseCheck } from "./examples.ts";
import { imageOf } from "./images.ts";
import { noiseFloorOf } from "./noise-floor.ts";
import { findRegime } from "./regime.ts";
import { type Simulation, simulationOf } from "./simulation/files.ts";
import { principalAngles, projectionMatrix } from "./subspaces.ts";

/** A document, the array of `projection`, or the files of `simulation`. */
export type Analysis =
  | Spectrum
  | ExampleFrames
  | ResponseCheck
  | Regime
  | RawContrast
  | Angles
  | Budget
  | NoiseFloor
  | Cube
  | Simulation;

function basisNamed(plan: Plan, name: string, load: Loader): Basis {
  return load.artifact<Basis>(basisKey(projectionNamed(plan, name), plan));
}

function spectrumOf(plan: Plan, detector: string, count: number, load: Loader): Spectrum {
  const { head, singularValues } = basisNamed(plan, detector, load);
  const instrument = load.instrument(instrumentDigest(plan));
  const pixels = pixelsOf(instrument, projectionNamed(plan, detector).region);
  const modes = Array.from({ length: Math.min(count, head.rows) }, (_, i) =>
    imageOf(instrument, pixels, row(head, i)),
  );
  return { detector, rank: head.rows, singularValues: [...singularValues], modes };
}

function projectionOf(plan: Plan, detector: string, cutoff: number, load: Loader): Cube {
  const darkHole = pixelsOf(load.instrument(instrumentDigest(plan)), "dark-hole");
  const embedding = projectionNamed(plan, detector).region === "frame" ? darkHole : null;
  const { rows, cols, data } = projectionMatrix(
    basisNamed(plan, detector, load),
    embedding,
    cutoff,
  );
  return { shape: [rows, cols], data };
}

/** The artifacts that an analysis reads: those of the detectors that it is about. */
export function artifactsOfAnalysis(
  plan: Plan,
  { kind, query }: AnalysisRequest,
): ArtifactRequest[] {
  if (kind === "budget" || kind === "noise-floor") {
    return artifactsOf(
      plan,
      (each) => isFixedFilter(each) && each.name === (query.detector ?? each.name),
    );
  }
  const named = Object.values(query);
  return artifactsOf(plan, ({ kind, name }) => kind === "projection" && named.includes(name));
}

export function analyse(plan: Plan, request: AnalysisRequest, stored: Loader): Analysis {
  const load = loaderWithout(plan.spec.badPixels, stored);
  checkAnalysis(plan, request);
  const { kind, query } = request;
  switch (kind) {
    case "spectrum":
      return spectrumOf(plan, query.detector, query.count, load);
    case "frames":
      return exampleFrames(plan, chosenCompanion(plan, query), query, load);
    case "response-check":
      return responseCheck(plan, query.dataset, load);
    case "simulation":
      return simulationOf(plan, query, load);
    case "regime":
      return findRegime(plan, load);
    case "raw-contrast":
      return rawContrast(plan, load);
    case "budget":
      return { items: budgetOf(plan, stored, query.detector) };
    case "noise-floor":
      return noiseFloorOf(plan, query.detector, stored);
    case "angles": {
      const basis = (name: string): Basis => basisNamed(plan, name, load);
      return principalAngles([basis(query.first), basis(query.second)], query);
    }
    case "projection":
      return projectionOf(plan, query.detector, query.cutoff, load);
  }
}
