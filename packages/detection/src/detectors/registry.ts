import type { Detector, Spec } from "@fluxfloor/contracts";
import { covariance } from "./covariance.ts";
import type { DetectorKind, Step, Whitener, WhiteningContext } from "./kind.ts";
import { learned } from "./learned.ts";
import { projection } from "./projection.ts";
import { raw } from "./raw.ts";

type Kind = Detector["kind"];

const KINDS = {
  raw,
  projection,
  covariance,
  learned,
} satisfies { [K in Kind]: DetectorKind<K, Step, unknown> };

export function kindOf({ kind }: { kind: Kind }): DetectorKind<Kind, Step, unknown> {
  return KINDS[kind] as DetectorKind<Kind, Step, unknown>;
}

export function whitenerOf(detector: Detector, context: WhiteningContext): Whitener {
  return kindOf(detector).whitener(detector, context);
}

/** Reference frames are only made, or asked of a user, where a detector uses them. */
export function usedReferenceFrames({
  detectors,
  referenceFrames = 0,
}: Pick<Spec, "detectors" | "referenceFrames">): number {
  return detectors.some((each) => kindOf(each).fewestReferences(each) > 0) ? referenceFrames : 0;
}
