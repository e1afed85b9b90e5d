import { z } from "zod";
import { companionsSchema } from "./companions.ts";
import { detectorSchema, resolvedDetectorSchema, usualUncertainty } from "./detector.ts";
import { BUILTIN_INSTRUMENT, labelSchema } from "./names.ts";
import { noiseSchema, photonsSchema } from "./noise.ts";
import { exposureSchema, resolvedTelescopeSchema, telescopeSchema } from "./telescope.ts";
import { visitFieldsSchema, visitSchema } from "./visit.ts";

export const USUAL_FRAMES = 20;

const fluxRatio = z.number().min(1e-30).max(1);

const targetSchema = z
  .strictObject({
    fpr: z.number().default(0.01).describe("The false positive rate"),
    tpr: z.number().default(0.9).describe("The true positive rate"),
  })
  .refine(({ fpr, tpr }) => fpr > 0 && fpr < tpr && tpr < 1, "needs 0 < fpr < tpr < 1.");
export type Target = z.infer<typeof targetSchema>;

/** A sweep as it is submitted. docs/sweep-fields.md is generated from this. */
export const sweepSchema = z.strictObject({
  name: labelSchema.optional().describe("A label for people"),
  instrument: labelSchema
    .default(BUILTIN_INSTRUMENT)
    .describe("An instrument's name, for its newest version, or name@digest"),
  noise: noiseSchema.describe("The wavefront error"),
  companions: companionsSchema.describe(
    "A list of positions, a range of separations at a few angles, or all at which the instrument has a PSF",
  ),
  telescope: telescopeSchema
    .optional()
    .describe("Gives separations in mas, and the photons of an exposure. Default: none"),
  exposure: exposureSchema
    .partial({ hours: true })
    .optional()
    .describe("A star and a time, in place of photons. It needs a telescope"),
  visit: visitSchema
    .optional()
    .describe(
      "The stars and rolls in time. It needs an exposure, and replaces framesPerDataset, referenceFrames and rollDeg. Default: none",
    ),
  rollDeg: z
    .number()
    .min(-360)
    .max(360)
    .optional()
    .describe(
      "The second half of the frames has the companion at angleDeg + rollDeg, and is subtracted from the first. Default: one roll",
    ),
  badPixels: z
    .array(z.array(z.int().min(0)).length(2, "must be [row, column]."))
    .max(50_000)
    .optional()
    .describe("Pixels that leave the dark hole, each as [row, column] from 0. Default: none"),
  framesPerDataset: z
    .int()
    .min(2)
    .optional()
    .meta({ default: USUAL_FRAMES, description: "The frames that are scored together" }),
  referenceFrames: z
    .int()
    .min(0)
    .optional()
    .describe(
      "Companion-free frames before each dataset's own, for KLIP and learned detectors. Default: 0",
    ),
  photons: photonsSchema.optional().describe("Photon, background and read noise. Default: none"),
  precision: z
    .number()
    .min(1e-4)
    .max(0.5, "is a share, such as 0.05 for ±5%, and at most 0.5.")
    .optional()
    .describe(
      "Stop once every best limit's 95% interval is within this share of it. Default: none",
    ),
  sampling: z.enum(["frames", "direct", "recombined"]).optional().meta({
    default: "frames",
    description:
      "recombined deals each frame into 16 datasets; direct draws covariance detectors' terms without frames. With a precision, the default is the fastest that is valid",
  }),
  datasets: z.int().min(1).optional().meta({
    default: 1000,
    description:
      "The size of the Monte Carlo sample; recombined, 16000 by default. With a precision it is the most that may run, by default a million",
  }),
  batchSize: z
    .int()
    .min(1)
    .optional()
    .describe(
      "Datasets in one job. Default: 1000, or 4000 recombined, or 100000 direct; fewer where that would take over 20 core-seconds",
    ),
  seed: z.int().min(0).optional().describe("Default: drawn, stored and shown"),
  detectors: z
    .array(detectorSchema)
    .min(1)
    .max(100)
    .optional()
    .describe(
      "Default: raw, linear, quadratic and covariance, or [those that suit](planning.md#default-detectors) a sweep in an observer's terms",
    ),
  fluxRatios: z
    .union(
      [
        z.array(fluxRatio).min(1).max(1000),
        z.strictObject({
          from: fluxRatio.describe("The first flux ratio"),
          to: fluxRatio.describe("The last"),
          steps: z.int().min(2).max(1000).describe("How many, in equal ratios"),
        }),
      ],
      { error: "must be a list of flux ratios, or {from, to, steps}." },
    )
    .optional()
    .describe("Where rates are tabulated. Default: 25 steps that span the limits"),
  target: targetSchema.prefault({}).describe("The rates that define a limit"),
});
export type SweepInput = z.input<typeof sweepSchema>;
export type Sweep = z.infer<typeof sweepSchema>;

/** The sweep with the defaults that need no plan, in the order of its fields. */
export function withPlainDefaults(sweep: Sweep): Sweep {
  const isSized = sweep.precision === undefined && sweep.sampling !== "recombined";
  const {
    sampling = "frames",
    datasets = 1000,
    framesPerDataset = sweep.visit ? undefined : USUAL_FRAMES,
  } = sweep;
  return sweepSchema.parse({
    ...sweep,
    ...(framesPerDataset && { framesPerDataset }),
    ...(isSized && { sampling, datasets }),
    ...(sweep.detectors && {
      detectors: sweep.detectors.map((each) =>
        each.kind === "raw" || each.kind === "projection"
          ? { ...each, uncertainty: each.uncertainty ?? usualUncertainty(sweep) }
          : each,
      ),
    }),
  });
}

export const specSchema = sweepSchema
  .required({ sampling: true, datasets: true, batchSize: true, seed: true })
  .extend({
    companions: z.array(z.object({ separation: z.number(), angleDeg: z.number() })),
    telescope: resolvedTelescopeSchema.optional(),
    exposure: exposureSchema.optional(),
    visit: visitFieldsSchema.optional(),
    framesPerDataset: z
      .int()
      .default(USUAL_FRAMES)
      .describe("In a visit, the frames of the target"),
    detectors: z.array(resolvedDetectorSchema),
  });
/** A sweep with every default filled in. It can be submitted again as it is. */
export type Spec = z.infer<typeof specSchema>;
