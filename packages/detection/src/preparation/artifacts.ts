import { createHash } from "node:crypto";
import type {
  CovarianceDetector,
  Noise,
  Photons,
  Plan,
  Position,
  ProjectionDetector,
} from "@fluxfloor/contracts";
import type { Matrix } from "@fluxfloor/linalg";
import { type Basis, basisOf } from "../detectors/basis.ts";
import { covarianceWeights } from "../detectors/covariance.ts";
import { type QuadraticForms, quadraticForms } from "../detectors/direct.ts";
import { type ResponseRecipe, responseSpectrum } from "../detectors/response.ts";
import { gaussianAberrations } from "../model/draws.ts";
import { type Optics, opticsOf, pixelsOf, psfsOf } from "../model/optics.ts";
import { NUMERICAL_VERSION } from "../version.ts";
import { instrumentDigest, pinnedNoise, type Sources, seriesOf } from "./sources.ts";

interface BasisRecipe extends ResponseRecipe {
  kind: "basis";
  instrument: string;
}

/** An instrument's digest, and noise whose series is named by digest. */
interface NoisyInstrument {
  instrument: string;
  noise: Noise;
}

interface WeightsRecipe {
  kind: "weights";
  prior: NoisyInstrument;
  floor: number;
  photons: Photons | null;
  positions: Position[];
  /** With direct sampling, where the frames would come from. */
  truth: NoisyInstrument | null;
}

/** Something costly that sweeps share. Its key is a hash of its recipe, which is all it needs. */
export type ArtifactRequest = (BasisRecipe | WeightsRecipe) & { key: string; label: string };

export interface Weights {
  /** w: a row for each companion. */
  weights: Matrix;
  forms: QuadraticForms | null;
}

/** A database may hand JSON back with its keys in another order. */
function sortKeys(_: string, value: unknown): unknown {
  if (!value || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function request(recipe: BasisRecipe | WeightsRecipe, label: string): ArtifactRequest {
  const text = JSON.stringify([NUMERICAL_VERSION, recipe], sortKeys);
  return { ...recipe, key: createHash("sha256").update(text).digest("hex"), label };
}

export function artifactOf(
  plan: Plan,
  detector: ProjectionDetector | CovarianceDetector,
): ArtifactRequest {
  const { spec } = plan;
  const instrument = instrumentDigest(plan, detector.model);
  if (detector.kind === "projection") {
    const { response, modes, amplitudeModes = 0, region } = detector;
    const seed = response === "random" ? spec.seed : null;
    return request(
      { kind: "basis", instrument, response, modes, amplitudeModes, region, seed },
      `${response} basis of ${modes + amplitudeModes} modes on the ${region}`,
    );
  }
  const truth = { instrument: instrumentDigest(plan), noise: pinnedNoise(plan, spec.noise) };
  const recipe: WeightsRecipe = {
    kind: "weights",
    prior: { instrument, noise: pinnedNoise(plan, detector.prior ?? spec.noise) },
    floor: detector.floor,
    photons: spec.photons ?? null,
    positions: spec.companions,
    truth: spec.sampling === "direct" ? truth : null,
  };
  return request(recipe, `covariance weights of ${detector.name}`);
}

/** Each artifact that a sweep needs, once. They do not depend on each other. */
export function artifactsOf(plan: Plan): ArtifactRequest[] {
  const requests = plan.spec.detectors.flatMap((detector) =>
    detector.kind === "raw" ? [] : artifactOf(plan, detector),
  );
  return [...new Map(requests.map((each) => [each.key, each])).values()];
}

function noisyOptics({ instrument: digest, noise }: NoisyInstrument, sources: Sources): Optics {
  const instrument = sources.instrument(digest);
  const aberrations = gaussianAberrations(noise, instrument, seriesOf(noise, sources));
  return opticsOf(instrument, pixelsOf(instrument, "dark-hole"), aberrations);
}

export function buildArtifact(recipe: ArtifactRequest, sources: Sources): Basis | Weights {
  if (recipe.kind === "basis") {
    return basisOf(responseSpectrum(sources.instrument(recipe.instrument), recipe));
  }
  const { prior, floor, photons, positions, truth } = recipe;
  const model = sources.instrument(prior.instrument);
  const psfs = psfsOf(model, pixelsOf(model, "dark-hole"), positions);
  const weights = covarianceWeights(noisyOptics(prior, sources), psfs, floor, photons);
  return { weights, forms: truth && quadraticForms(noisyOptics(truth, sources), weights) };
}
