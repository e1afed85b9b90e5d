// An observation: a user's frames, searched with no sweep (observations.md, "The method").
import { z } from "zod";
import { detectorSchema, resolvedDetectorSchema } from "./detector.ts";
import { candidateSchema } from "./findings.ts";
import { labelSchema } from "./names.ts";
import type { ObservedFrame, Sky } from "./observed-frame.ts";
import { DEFAULT_SWEEP_LIMITS, type Pins, pinsSchema } from "./plan.ts";
import {
  provenanceSchema,
  requestSchema,
  submissionSchema,
  sweepStatusSchema,
} from "./resources.ts";
import { sweepSchema } from "./sweep.ts";
import { warningSchema } from "./warnings.ts";

export const TOO_MANY_ROLLS =
  "fluxfloor takes one or two rolls. For a field that rotates through many angles, as on the ground, use VIP.";

const upload = z.string().min(1).max(4096);
const uploads = z.union([upload, z.array(upload).min(1).max(100_000)], {
  error: "is required: a file of frames, or a list of them.",
});

function pixel(error: string): z.ZodArray<z.ZodNumber> {
  return z.array(z.number().min(-1e5).max(1e5), { error }).length(2, error);
}

const psfInstrumentSchema = z.strictObject({
  psf: upload.describe("One image of the unocculted star, at the frames' sampling, on any scale"),
  psfCenter: pixel("must be a row and a column, from 0.")
    .optional()
    .describe("The PSF's own row and column, from 0. Default: its brightest pixel"),
  center: pixel(
    "must be the star's row and column in the frames, from 0. It is never guessed.",
  ).describe("The star's row and column in the frames, from 0"),
  pixelsPerLambdaD: z.number().min(1).max(100).describe("The sampling of the frames and the PSF"),
  masPerPixel: z.number().positive().max(1e5).optional().describe("Gives separations in mas too"),
  darkHole: z
    .strictObject({
      innerLambdaD: z.number().min(0).describe("The innermost separation searched"),
      outerLambdaD: z.number().positive().max(1000).describe("The outermost"),
    })
    .refine((hole) => hole.innerLambdaD < hole.outerLambdaD, "needs innerLambdaD < outerLambdaD.")
    .describe("The annulus that is searched"),
  throughput: z
    .array(z.array(z.number().min(0)).length(2, "must be a separation and a share."))
    .min(1)
    .max(10_000)
    .refine(
      (pairs) => pairs.every(([at], i) => i === 0 || at > pairs[i - 1][0]),
      "needs rising separations.",
    )
    .refine(
      (pairs) => pairs.every(([, share]) => !(share > 2)),
      "has a share over 2. Each pair is a separation in λ/D, then a fraction, not a percentage.",
    )
    .optional()
    .describe(
      "Pairs of a separation in λ/D and the share of the PSF's peak left there. Default: 1",
    ),
});
export type PsfInstrument = z.infer<typeof psfInstrumentSchema>;

/** An observation as it is submitted. Each file is named by the digest of its upload. */
export const observationInputSchema = z.strictObject({
  name: labelSchema.optional().describe("A label for people"),
  science: uploads.describe("The target's frames"),
  reference: uploads.optional().describe("A reference star's frames, of any brightness"),
  rollDeg: z
    .number({
      error: ({ input }) =>
        Array.isArray(input)
          ? `must be one angle, between two rolls. ${TOO_MANY_ROLLS}`
          : undefined,
    })
    .min(-360)
    .max(360)
    .refine((angle) => angle % 360 !== 0, "turns nothing. Leave it out for one roll.")
    .optional()
    .describe("How far a companion turns from the first roll to the second, from +column to +row"),
  starPeak: z
    .number()
    .min(1e-30)
    .max(1e30)
    .optional()
    .describe("The unocculted star's peak pixel in one science frame, in its units. Default: 1"),
  instrument: z
    .union([labelSchema, psfInstrumentSchema], {
      error:
        "is required: a stored instrument's name, or {psf, center, pixelsPerLambdaD, darkHole}.",
    })
    .describe("A stored instrument's name, or one PSF image with its geometry"),
  masPerLambdaD: z
    .number()
    .positive()
    .max(1e6)
    .optional()
    .describe("Gives separations in mas too, with a stored instrument"),
  highPassLambdaD: z
    .number()
    .min(0.25)
    .max(1000)
    .optional()
    .describe("Subtracts each frame's Gaussian blur of this σ, and with it dust and background"),
  detectors: z
    .array(detectorSchema)
    .min(1)
    .max(20)
    .optional()
    .describe("As in a sweep. Default: raw, with a pooled σ"),
  known: z
    .array(
      z.strictObject({
        separation: z.number().min(0).describe("λ/D"),
        angleDeg: z.number().describe("In the first roll, from +column towards +row"),
      }),
    )
    .max(100)
    .optional()
    .describe("Companions to keep out of the noise"),
  target: sweepSchema.shape.target,
});
export type ObservationInput = z.input<typeof observationInputSchema>;
export type ObservationRequest = z.infer<typeof observationInputSchema>;

export const framesQuerySchema = z.strictObject({
  extension: z
    .union([labelSchema, z.int().min(0).transform(String)])
    .optional()
    .describe("The name or number of the frames' extension. Default: SCI, or the only cube"),
});

/** An observation as a file has it, with paths for digests. */
export const observationFileSchema = observationInputSchema.extend(framesQuerySchema.shape);

export const framesDocumentSchema = z.object({
  digest: z.string().describe("Names these frames in an observation"),
  shape: z.array(z.int()).describe("Frame, row, column, after any axis of rolls"),
});
export type FramesDocument = z.infer<typeof framesDocumentSchema>;

const observationSpecSchema = observationInputSchema.extend({
  detectors: z.array(resolvedDetectorSchema),
});
export type ObservationSpec = z.infer<typeof observationSpecSchema>;

const frameCountsSchema = z.object({
  rolls: z.array(z.int()).describe("The science frames of each roll"),
  references: z.int(),
});

/** A checked observation: all that is fixed at submission. It is stored as JSON. */
export interface ObservationPlan {
  spec: ObservationSpec;
  pins: Pins;
  frames: z.infer<typeof frameCountsSchema>;
  /** Plans of version 0.2 lack this and what follows. */
  visit?: ObservedFrame[];
  sky?: Sky | null;
  estimate?: { coreSeconds: number };
}

/** The size past which an observation is refused. Each is a setting. */
export const DEFAULT_OBSERVATION_LIMITS = {
  maxBasisPixels: DEFAULT_SWEEP_LIMITS.maxBasisPixels,
  maxFrames: DEFAULT_SWEEP_LIMITS.maxFrames,
  /** FLUXFLOOR_MAX_OBSERVED_VALUES: frames × dark-hole pixels. */
  maxObservedValues: 5e7,
};
export type ObservationLimits = typeof DEFAULT_OBSERVATION_LIMITS;

/** The digests of an observation's own files. */
export function uploadsIn({
  science,
  reference = [],
  instrument,
}: Pick<ObservationRequest, "science" | "reference" | "instrument">): string[] {
  const psf = typeof instrument === "string" ? [] : instrument.psf;
  return [...new Set([science, reference, psf].flat())];
}

export const observationDocumentSchema = submissionSchema.extend({
  status: sweepStatusSchema.exclude(["preparing"]),
  request: requestSchema,
  progress: z.object({
    fraction: z.number().describe("Of the search, from 0 to 1"),
    etaSeconds: z.number().nullable(),
  }),
  estimate: z
    .object({ coreSeconds: z.number().describe("From counts of operations") })
    .nullable()
    .describe("Null up to version 0.2"),
  warnings: z.array(warningSchema).describe("Those of the search are in its results"),
  spec: observationSpecSchema,
  pins: pinsSchema,
  frames: frameCountsSchema,
  best: candidateSchema.nullable().describe("The most significant candidate"),
  provenance: provenanceSchema.nullable().describe("Of the code that computed it"),
});
export type ObservationDocument = z.infer<typeof observationDocumentSchema>;

/** All that repeats it. `fluxfloor detect` accepts it in place of an observation. */
export const observationManifestSchema = z.object({
  manifestVersion: z.literal(1),
  observationId: z.string(),
  observation: observationSpecSchema,
  pins: pinsSchema,
  ...provenanceSchema.shape,
});
export type ObservationManifest = z.infer<typeof observationManifestSchema>;
