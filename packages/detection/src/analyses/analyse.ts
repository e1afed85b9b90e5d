import type {
  AnalysisRequest,
  Angles,
  ExampleFrames,
  Plan,
  Regime,
  ResponseCheck,
  Spectrum,
} from "@fluxfloor/contracts";
import { row } from "@fluxfloor/linalg";
import type { Basis } from "../detectors/basis.ts";
import { pixelsOf } from "../model/optics.ts";
import { artifactOf } from "../preparation/artifacts.ts";
import { instrumentDigest, type Sources } from "../preparation/sources.ts";
import type { Cube } from "../simulation/cube.ts";
import { checkAnalysis, chosenCompanion, projectionNamed } from "./check.ts";
import { exampleFrames, responseCheck } from "./examples.ts";
import { imageOf } from "./images.ts";
import { findRegime } from "./regime.ts";
import { principalAngles, projectionMatrix } from "./subspaces.ts";

/** A document, or the array of `projection`. */
export type Analysis = Spectrum | ExampleFrames | ResponseCheck | Regime | Angles | Cube;

function basisNamed(plan: Plan, name: string, sources: Sources): Basis {
  return sources.artifact<Basis>(artifactOf(plan, projectionNamed(plan, name)).key);
}

function spectrumOf(plan: Plan, detector: string, count: number, sources: Sources): Spectrum {
  const { head, singularValues } = basisNamed(plan, detector, sources);
  const instrument = sources.instrument(instrumentDigest(plan));
  const pixels = pixelsOf(instrument, projectionNamed(plan, detector).region);
  const modes = Array.from({ length: Math.min(count, head.rows) }, (_, i) =>
    imageOf(instrument, pixels, row(head, i)),
  );
  return { detector, rank: head.rows, singularValues: [...singularValues], modes };
}

function projectionOf(plan: Plan, detector: string, cutoff: number, sources: Sources): Cube {
  const darkHole = pixelsOf(sources.instrument(instrumentDigest(plan)), "dark-hole");
  const embedding = projectionNamed(plan, detector).region === "frame" ? darkHole : null;
  const { rows, cols, data } = projectionMatrix(
    basisNamed(plan, detector, sources),
    embedding,
    cutoff,
  );
  return { shape: [rows, cols], data };
}

export function analyse(plan: Plan, request: AnalysisRequest, sources: Sources): Analysis {
  checkAnalysis(plan, request);
  const { kind, query } = request;
  switch (kind) {
    case "spectrum":
      return spectrumOf(plan, query.detector, query.count, sources);
    case "frames":
      return exampleFrames(plan, chosenCompanion(plan, query), query, sources);
    case "response-check":
      return responseCheck(plan, query.dataset, sources);
    case "regime":
      return findRegime(plan, sources);
    case "angles": {
      const basis = (name: string): Basis => basisNamed(plan, name, sources);
      return principalAngles([basis(query.first), basis(query.second)], query);
    }
    case "projection":
      return projectionOf(plan, query.detector, query.cutoff, sources);
  }
}
