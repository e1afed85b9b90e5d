// An observation: a user's frames, searched with no sweep (observations.md, "The method").
import { z } from "zod";
import { detectorSchema, resolvedDetectorSchema } from "./detector.ts";
import { candidateSchema } from "./findings.ts";
import { extensionSchema, framesQuerySchema } from "./frame-files.ts";
import { labelSchema } from "./names.ts";
import type { FrameRun, Sky } from "./observed-frame.ts";
import { DEFAULT_SWEEP_LIMITS, type Pins, pinsSchema } from "./plan.ts";
import {
  provenanceSchema,
  requestSchema,
  submissionSchema,
  sweepStatusSchema,
} from "./resources.ts";
import { sweepSchema } from "./sweep.ts";
import { type Warning, warningSchema } from "./warnings.ts";

const upload = z.string().min(1).max(4096);
const uploadList = z.array(upload).min(1).max(100_000);
const uploads = z.union(
  [
    upload,
    z
      .array(z.union([upload, uploadList]))
      .min(1)
      .max(100_000),
  ],
  {
    error: "must be a file of frames, or a list of them.",
  },
);

function pixel(error: string): z.ZodArray<z.ZodNumber> {
  return z.array(z.number().min(-1e5).max(1e5), { error }).length(2, error);
}

const center = pixel("must be the star's row and column in the frames, from 0.");

const psfInstrumentSchema = z.strictObject({
  psf: upload.describe("One image of the unocculted star, at the frames' sampling, on any scale"),
  psfCenter: pixel("must be a row and a column, from 0.")
    .optional()
    .describe("The PSF's own row and column, from 0. Default: its brightest pixel"),
  center: center
    .optional()
    .describe("The star's row and column in the frames, from 0. Default: from the header"),
  pixelsPerLambdaD: z.number().min(1).max(100).describe("The sampling of the frames and the PSF"),
  masPerPixel: z
    .number()
    .positive()
    .max(1e5)
    .optional()
    .describe("Gives separations in mas too. Default: from the WCS"),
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
const resolvedPsfInstrumentSchema = psfInstrumentSchema.extend({ center });
export type PsfInstrument = z.infer<typeof resolvedPsfInstrumentSchema>;

const telemetrySchema = z.strictObject({
  table: upload.describe("A CSV of Zernike coefficients (Z2, Z3, …), with a row for each frame"),
  errorNm: z.number().min(0).max(1e6).default(0).describe("The sensor's RMS error over an hour"),
});

const NO_INSTRUMENT = {
  error: "is required: a stored instrument's name, or {psf, center, pixelsPerLambdaD, darkHole}.",
};

/** An observation as it is submitted. Each file is named by the digest of its upload. */
export const observationInputSchema = z.strictObject({
  name: labelSchema.optional().describe("A label for people"),
  frames: uploads
    .optional()
    .describe(
      "The files of both stars, which their headers sort. In place of science and reference",
    ),
  science: uploads.optional().describe("The target's frames. Two entries may be a roll each"),
  reference: uploads.optional().describe("A reference star's frames, of any brightness"),
  filter: labelSchema.optional().describe("The filter to search, where the files have several"),
  targetName: labelSchema.optional().describe("The star to search, where the files have several"),
  rollDeg: z
    .number({
      error: ({ input }) =>
        Array.isArray(input)
          ? "must be one angle, between two rolls. For more rolls, give derotateDeg."
          : undefined,
    })
    .min(-360)
    .max(360)
    .refine((angle) => angle % 360 !== 0, "turns nothing. Leave it out for one roll.")
    .optional()
    .describe(
      "How far a companion turns from the first roll to the second, from +column to +row. Default: from the WCS",
    ),
  derotateDeg: z
    .union([z.array(z.number().min(-1e5).max(1e5)).min(1).max(100_000), upload], {
      error: "must be a list of angles, or a file of them.",
    })
    .optional()
    .describe(
      "For each science frame, the turn from +column to +row that puts north up, as VIP takes it",
    ),
  starPeak: z
    .number()
    .min(1e-30)
    .max(1e30)
    .optional()
    .describe("The unocculted star's peak pixel in one science frame, in its units. Default: 1"),
  instrument: z
    .union([labelSchema, psfInstrumentSchema], NO_INSTRUMENT)
    .describe("A stored instrument's name, or one PSF image with its geometry"),
  center: center
    .optional()
    .describe(
      "The star's row and column in the frames, from 0, with a stored instrument. Default: from the header",
    ),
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
  align: z.boolean().optional().describe("Moves each frame by its measured shift. Default: false"),
  telemetry: telemetrySchema.optional().describe("The wavefront that a sensor measured"),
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

/** An observation as a file has it: with paths for digests, and with how to read those files. */
export const observationFileSchema = observationInputSchema.extend({
  extension: framesQuerySchema.shape.extension,
  instrument: z
    .union(
      [
        labelSchema,
        psfInstrumentSchema.extend({
          psfExtension: extensionSchema.describe(
            "The name or number of the PSF's extension. Default: as for frames, or STPSF's DET_DIST or DET_SAMP",
          ),
        }),
      ],
      NO_INSTRUMENT,
    )
    .describe(observationInputSchema.shape.instrument.description ?? ""),
  telemetry: telemetrySchema
    .extend({ unit: framesQuerySchema.shape.unit })
    .optional()
    .describe(observationInputSchema.shape.telemetry.description ?? ""),
});

const observationSpecSchema = observationInputSchema.extend({
  science: uploads,
  instrument: z.union([labelSchema, resolvedPsfInstrumentSchema]),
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
  // Plans of version 0.2 lack the rest.
  estimate?: { coreSeconds: number };
  /** Read them with `tableOf`. */
  runs?: FrameRun[];
  sky?: Sky | null;
  /** `valuesNm` has a row for each frame of the table, and a column for each Noll mode. */
  telemetry?: { modes: number[]; valuesNm: number[][]; errorNm: number };
  warnings?: Warning[];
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
export function uploadsIn(request: ObservationRequest): string[] {
  const { frames, science, reference, instrument, derotateDeg, telemetry } = request;
  const psf = typeof instrument === "string" ? undefined : instrument.psf;
  const named = [frames, science, reference, psf, derotateDeg, telemetry?.table].flat(2);
  return [...new Set(named.filter((each) => typeof each === "string"))];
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
  warnings: z.array(warningSchema).describe("Those of planning, until its results hold them"),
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
  request: observationInputSchema
    .optional()
    .describe(
      "As it was sent. Repeating this leaves to each file's header what `observation` states",
    ),
  pins: pinsSchema,
  ...provenanceSchema.shape,
});
export type ObservationManifest = z.infer<typeof observationManifestSchema>;
