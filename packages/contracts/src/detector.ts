import { z } from "zod";
import { unionOfKinds } from "./kinds.ts";
import { labelSchema } from "./names.ts";
import { noiseSchema } from "./noise.ts";

const common = {
  name: labelSchema
    .optional()
    .meta({ title: "Name", description: "Default: its response or kind, with -pooled where σ is" }),
  model: labelSchema.optional().meta({
    title: "Model",
    description: "The instrument that the detector believes in. Default: the sweep's own",
  }),
  modelError: z
    .number()
    .min(0)
    .max(1, "is a share, such as 0.1 for 10%, and at most 1.")
    .optional()
    .meta({
      title: "Model error",
      description:
        "The RMS of a random error in each element of the model's field and sensitivity, as a share such as 0.1. Default: 0",
    }),
  telemetry: z.boolean().optional().meta({
    title: "Telemetry",
    description:
      "First subtract from each frame the speckles that the wavefront sensor's readings predict. Default: false",
  }),
};

const scatter = {
  uncertainty: z.enum(["per-observable", "pooled"]).optional().meta({
    title: "Uncertainty σ",
    default: "per-observable",
    description:
      "Each observable's own scatter, or the mean variance of those kept. Default: per-observable, or pooled in a visit",
  }),
  klipComponents: z.int().min(0).optional().meta({
    title: "KLIP components",
    description:
      "Subtract the reference frames' mean and this many of their principal components. Default: no KLIP",
  }),
};

const rawSchema = z.strictObject({ kind: z.literal("raw"), ...common, ...scatter });

const projectionSchema = z.strictObject({
  kind: z.literal("projection"),
  ...common,
  response: z.enum(["linear", "quadratic", "quadratic-diagonal", "random", "measured"]).meta({
    title: "Response",
    description: "The matrix whose leading singular vectors are removed",
  }),
  modes: z.int().min(1).optional().meta({
    title: "Modes",
    description: "How many Noll modes, or measured images, enter the response. Default: all",
  }),
  amplitudeModes: z.int().min(0).optional().meta({
    title: "Amplitude modes",
    description: "How many amplitude modes are appended to them. Default: 0",
  }),
  region: z
    .enum(["dark-hole", "frame"])
    .default("dark-hole")
    .meta({ title: "Region", description: "The pixels over which the basis is built" }),
  cutoffs: z
    .union([z.literal("all"), z.array(z.int().min(0)).min(1).max(100_000)], {
      error: 'must be "all" or a list of whole numbers.',
    })
    .optional()
    .meta({
      title: "Cutoffs",
      description: "How many singular vectors to remove. Default: 0, 1, 2, 3, 5, 7, 10, 20, 30, …",
    }),
  ...scatter,
});

const floor = z.number().min(0).max(1e6).default(0.001).meta({
  title: "Floor",
  description: "Added to the prior covariance's diagonal, as a share of its mean",
});

const covarianceSchema = z.strictObject({
  kind: z.literal("covariance"),
  ...common,
  floor,
  prior: noiseSchema
    .optional()
    .describe("The noise that the detector believes in. Default: the sweep's own"),
});

const learnedSchema = z.strictObject({
  kind: z.literal("learned"),
  ...common,
  priorFrames: z.number().min(0.001).max(1e9).default(10).meta({
    title: "Prior frames",
    description: "How many reference frames the prior counts for",
  }),
  floor,
  prior: noiseSchema
    .optional()
    .describe(
      "The noise that the detector starts from. Default: each pixel's variance in the references",
    ),
});

export const detectorSchema = unionOfKinds([
  rawSchema,
  projectionSchema,
  covarianceSchema,
  learnedSchema,
]);
export type DetectorInput = z.infer<typeof detectorSchema>;

export const resolvedDetectorSchema = z.discriminatedUnion("kind", [
  rawSchema.required({ name: true, uncertainty: true }),
  projectionSchema
    .required({ name: true, modes: true, uncertainty: true })
    .extend({ cutoffs: z.array(z.int()) }),
  covarianceSchema.required({ name: true }),
  learnedSchema.required({ name: true }),
]);
/** A detector with every default filled in. */
export type Detector = z.infer<typeof resolvedDetectorSchema>;
export type RawDetector = Extract<Detector, { kind: "raw" }>;
export type ProjectionDetector = Extract<Detector, { kind: "projection" }>;
export type CovarianceDetector = Extract<Detector, { kind: "covariance" }>;
export type LearnedDetector = Extract<Detector, { kind: "learned" }>;

export function usualUncertainty({ visit }: { visit?: unknown }): RawDetector["uncertainty"] {
  return visit ? "pooled" : "per-observable";
}

/** Its weights do not depend on the frames, so in a visit it has a budget. */
export function isFixedFilter(detector: Detector): boolean {
  if (detector.telemetry) return false;
  if (!("uncertainty" in detector)) return detector.kind === "covariance";
  return detector.uncertainty === "pooled" && detector.klipComponents === undefined;
}
