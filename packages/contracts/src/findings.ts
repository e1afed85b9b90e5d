// What the search of an observation gives. Results of version 0.2 lack the optional fields.
import { z } from "zod";
import { imageSchema } from "./analyses.ts";
import { skySchema } from "./observed-frame.ts";
import { cellSchema } from "./results.ts";
import { warningSchema } from "./warnings.ts";

const inMas = { separationMas: z.number().optional().describe("Where the scale is known") };

export const candidateSchema = cellSchema.extend({
  ...inMas,
  fluxRatio: z.number(),
  fluxRatioError: z
    .number()
    .describe("1σ: the scatter round the same ring, with a subtracted source's own photon noise"),
  snr: z.number(),
  pValue: z.number().describe("For this place alone, if the residuals are Gaussian"),
  searchPValue: z.number().describe("For the whole search: an upper bound"),
  row: z.int().describe("The nearest in the first frame, from 0"),
  column: z.int(),
  known: z.boolean().describe("Within 1 λ/D of a known companion"),
  positionAngleDeg: z
    .number()
    .nullable()
    .optional()
    .describe("East of north; null where north is unknown"),
  positionAngleDegError: z.number().nullable().optional().describe("1σ, as is each error"),
  separationError: z.number().optional(),
  separationMasError: z.number().optional(),
  angleDegError: z.number().optional(),
  subtracted: z
    .boolean()
    .optional()
    .describe("It was fitted, and is out of the frames that give errors and limits"),
  extended: z
    .boolean()
    .optional()
    .describe("Its subtraction left much more than noise, as a disk's knot does"),
});
export type Candidate = z.infer<typeof candidateSchema>;

const observedLimitSchema = cellSchema.omit({ angleDeg: true }).extend({
  ...inMas,
  fluxRatio: z.number().describe("The faintest companion that meets the target: the ring's median"),
  klipShare: z
    .number()
    .optional()
    .describe(
      "The share of an injected companion that KLIP without references kept, by which the limit is divided",
    ),
});
export type ObservedLimit = z.infer<typeof observedLimitSchema>;

const searchedFrameSchema = z.object({
  file: z.string(),
  index: z.int().describe("Of the frame in its file, from 0"),
  star: z.enum(["target", "reference"]),
  rollDeg: z.number().describe("How far a companion has turned since the target's first frame"),
  seconds: z.number().nullable().describe("The frame's length"),
  shift: z
    .array(z.number())
    .nullable()
    .describe("Rows and columns from the other frames' starlight"),
});
export type SearchedFrame = z.infer<typeof searchedFrameSchema>;

const sky = skySchema.nullable().optional().describe("Null where north is unknown");

export const findingsSchema = z.object({
  candidates: z.array(candidateSchema).describe("By rising p-value"),
  limits: z.array(observedLimitSchema).describe("At each 0.5 λ/D"),
  warnings: z.array(warningSchema),
  psfCenter: z
    .array(z.number())
    .nullable()
    .describe("Where the PSF image's centre was taken to be"),
  pixelsSearched: z.int(),
  masPerLambdaD: z.number().nullable(),
  sky,
  frames: z.array(searchedFrameSchema).optional().describe("What each frame was taken for"),
});
export type Findings = z.infer<typeof findingsSchema>;

export const observationMapsSchema = cellSchema.pick({ detector: true, cutoff: true }).extend({
  origin: z.array(z.int()).describe("The frames' row and column at which each map starts"),
  residuals: z
    .array(imageSchema)
    .describe(
      "In contrast: of each of two rolls, of their difference, or the derotated mean of more",
    ),
  rollsDeg: z
    .array(z.number())
    .optional()
    .describe("The rolls, in the order of their first frames"),
  sky,
  snr: imageSchema,
  fluxRatio: imageSchema,
  fluxRatioError: imageSchema,
});
export type ObservationMaps = z.infer<typeof observationMapsSchema>;
