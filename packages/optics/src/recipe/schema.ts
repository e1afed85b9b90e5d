import { BUILTIN_INSTRUMENTS, MOST_CHANNELS, nameSchema } from "@fluxfloor/contracts";
import { z } from "zod";
import { LIMITS } from "./limits.ts";
import {
  fileSchema,
  focalMaskSchema,
  listOf,
  lyotStopSchema,
  mirrorsSchema,
  pupilSchema,
} from "./plane-schemas.ts";

type Shift = z.ZodDefault<z.ZodNumber>;

function offsetSchema(
  most: number,
): z.ZodPrefault<z.ZodObject<{ x: Shift; y: Shift }, z.core.$strict>> {
  const shift = z.number().min(-most).max(most).default(0);
  return z.strictObject({ x: shift, y: shift }).prefault({});
}

const scaleSchema = z.number().min(0.5).max(2).default(1);

const misalignmentSchema = z.strictObject({
  maskScale: scaleSchema.describe("Multiplies the size of the focal-plane mask"),
  maskOffsetLambdaD: offsetSchema(10),
  firstMirrorOffsetMm: offsetSchema(10),
  secondMirrorOffsetMm: offsetSchema(10),
  lyotOffsetD: offsetSchema(0.25),
  detectorScale: scaleSchema.describe("Multiplies the pixels per λ/D"),
});
export type Misalignment = z.output<typeof misalignmentSchema>;

export const ALIGNED: Misalignment = misalignmentSchema.parse({});

const NANOMETRES = "must be in nanometres, from 100 to 30000.";
const wavelengthSchema = z.number().min(100, NANOMETRES).max(30_000, NANOMETRES);

const psfGroupSchema = z.strictObject({
  separationsLambdaD: listOf(z.number().min(0), 1, LIMITS.psfs),
  anglesDeg: listOf(z.number().min(-360).max(360), 1, 360).default([0]),
});

const channelSchema = z.strictObject({
  wavelengthNm: wavelengthSchema,
  weight: z
    .number()
    .positive()
    .max(1e30)
    .optional()
    .describe(
      "Its share of the unocculted peak, on any scale. Default: λ⁻², a flat photon spectrum",
    ),
  focalMask: focalMaskSchema.optional().describe("Default: the recipe's"),
});

/** Each field by itself. `parseRecipe` also checks that they fit together. */
export const recipeSchema = z.strictObject({
  name: nameSchema,
  description: z.string().max(2000).optional(),
  wavelengthNm: wavelengthSchema,
  designWavelengthNm: wavelengthSchema
    .optional()
    .describe("The λ of every λ/D, in the recipe and in the instrument. Default: wavelengthNm"),
  band: listOf(channelSchema, 1, MOST_CHANNELS)
    .optional()
    .describe("The channels, where the light is not at wavelengthNm alone"),
  beam: z.strictObject({
    diameterMm: z.number().positive().describe("D at the mirrors"),
    diameterPixels: z.number().min(16).max(LIMITS.beamPixels),
    gridPixels: z.int().min(16).max(LIMITS.gridPixels),
  }),
  pupil: pupilSchema,
  mirrors: mirrorsSchema,
  focalMask: focalMaskSchema,
  lyotStop: lyotStopSchema,
  detector: z.strictObject({
    pixels: z.int().min(2).max(LIMITS.detectorPixels),
    pixelsPerLambdaD: z.number().min(1).max(100),
  }),
  darkHole: z.strictObject({
    innerLambdaD: z.number().min(0),
    outerLambdaD: z.number().positive(),
  }),
  modes: z.int().min(1).max(LIMITS.modes).describe("Noll modes, from piston"),
  psfs: listOf(psfGroupSchema, 1, 256).describe("Each group is every separation at every angle"),
  commands: z
    .union([z.enum(["flat", ...BUILTIN_INSTRUMENTS]), z.tuple([fileSchema, fileSchema])], {
      error: `must be "flat", "${BUILTIN_INSTRUMENTS.join('", "')}", or a list of two FITS files in metres.`,
    })
    .optional()
    .describe("With `dig`, where the dig starts. Default: flat"),
  dig: z
    .strictObject({
      contrast: z.number().positive().lt(1),
      maxEvaluations: z.int().min(1).max(LIMITS.evaluations).default(3000),
    })
    .optional(),
  misalignment: misalignmentSchema.prefault({}).describe("Applied after any dig"),
});

export type Recipe = z.output<typeof recipeSchema>;
