import type { Detector, Plan } from "@fluxfloor/contracts";
import { type Artifact, artifactKey } from "../detectors/kind.ts";
import { kindOf } from "../detectors/registry.ts";
import type { Loader } from "../instrument/loader.ts";
import { type BadPixels, keyWithout, loaderWithout } from "./bad-pixels.ts";

/** An artifact, with the kind of detector that builds it. Its key is a hash of its recipe. */
export interface ArtifactRequest extends Artifact<unknown> {
  kind: Detector["kind"];
  key: string;
  badPixels?: BadPixels;
}

/** Each artifact that a sweep's detectors need, once. They do not depend on each other. */
export function artifactsOf(
  plan: Plan,
  wanted: (detector: Detector) => boolean = () => true,
): ArtifactRequest[] {
  const { badPixels } = plan.spec;
  const requests = plan.spec.detectors.filter(wanted).flatMap((detector) => {
    const artifact = kindOf(detector).artifact?.(detector, plan);
    if (!artifact) return [];
    const key = keyWithout(badPixels, artifactKey(artifact.recipe));
    return { ...artifact, kind: detector.kind, key, badPixels };
  });
  return [...new Map(requests.map((each) => [each.key, each])).values()];
}

export function buildArtifact(request: ArtifactRequest, load: Loader): unknown {
  return kindOf(request).build?.(request.recipe, loaderWithout(request.badPixels, load));
}
