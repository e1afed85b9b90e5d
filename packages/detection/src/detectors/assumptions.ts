import { isDeepStrictEqual } from "node:util";
import type { Assumption, Detector, DetectorInput, Plan } from "@fluxfloor/contracts";
import { instrumentDigest, pinned } from "../instrument/loader.ts";
import { kindOf } from "./registry.ts";

/** Whether a detector reads its model's field or sensitivity. */
export function usesModel(input: DetectorInput): boolean {
  return input.telemetry === true || kindOf(input).knowledge(input).model;
}

/** What a sweep gives a detector that a real observer would not have. */
export function assumptionsOf(detector: Detector, plan: Plan): Assumption[] {
  const { prior } = kindOf(detector).knowledge(detector);
  const isOwnModel = instrumentDigest(plan, detector.model) === instrumentDigest(plan);
  const assumptions: Assumption[] = [];
  if (usesModel(detector) && isOwnModel && !detector.modelError) assumptions.push("exact-model");
  if (prior === "truth" || isDeepStrictEqual(pinned(plan, prior), pinned(plan, plan.spec.noise))) {
    assumptions.push("true-noise");
  }
  return assumptions;
}
