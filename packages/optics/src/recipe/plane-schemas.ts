import { z } from "zod";
import { LIMITS } from "./limits.ts";

export const fileSchema = z.string().min(1).max(1024);

/** The length is checked first, so that a huge list is refused without a look at its items. */
export function listOf<T extends z.ZodType>(
  item: T,
  least: number,
  most: number,
): z.ZodPipe<z.ZodArray<z.ZodUnknown>, z.ZodArray<T>> {
  const items = z.array(item) as z.ZodArray<T> & z.ZodType<unknown, unknown[]>;
  return z
    .array(z.unknown())
    .refine(
      ({ length }) => length >= least && length <= most,
      `must list ${least} to ${most} items.`,
    )
    .pipe(items);
}

const pointSchema = z.strictObject({ x: z.number(), y: z.number() });

function radiusSchema(length: z.ZodNumber): z.ZodType<number | { x: number; y: number }> {
  return z.union([length, z.strictObject({ x: length, y: length })], {
    error: "must be a number, or {x, y} for an ellipse.",
  });
}

/** A union whose message, where `kind` is missing or unknown, lists the kinds. */
const kinds = (...names: string[]): { error: string } => ({
  error: `needs a kind: ${names.join(" or ")}.`,
});

const imageSchema = z.strictObject({ kind: z.literal("file"), file: fileSchema });

const strutsSchema = listOf(
  z.strictObject({ from: pointSchema, to: pointSchema }),
  0,
  LIMITS.struts,
);

const annulusSchema = z.strictObject({
  kind: z.literal("annulus"),
  beamDiameter: z.number().positive().default(1).describe("D, in the unit of the other lengths"),
  outerRadius: radiusSchema(z.number().positive()),
  innerRadius: radiusSchema(z.number().min(0)).default(0),
  strutWidth: z.number().positive().optional(),
  struts: strutsSchema.default([]),
});

export const pupilSchema = z.discriminatedUnion(
  "kind",
  [imageSchema, annulusSchema],
  kinds("file", "annulus"),
);

export const lyotStopSchema = z.discriminatedUnion(
  "kind",
  [
    imageSchema,
    annulusSchema.extend({
      struts: z
        .union([z.literal("pupil"), strutsSchema], {
          error: 'must be a list of {from, to}, or "pupil" to follow the struts of the pupil.',
        })
        .default([]),
    }),
  ],
  kinds("file", "annulus"),
);

const influenceSchema = z.discriminatedUnion(
  "kind",
  [
    imageSchema.extend({ samplesPerPitch: z.number().min(1) }),
    z.strictObject({
      kind: z.literal("gaussian"),
      coupling: z.number().min(0.01).max(0.6).describe("The height at the next actuator"),
    }),
  ],
  kinds("file", "gaussian"),
);

export const mirrorsSchema = z.strictObject({
  actuators: z.int().min(1).max(LIMITS.actuators).describe("Along each side"),
  pitchMm: z.number().positive(),
  gapMm: z.number().min(0).describe("From the first mirror, in the pupil, to the second"),
  influence: influenceSchema,
});

export const focalMaskSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({
      kind: z.literal("file"),
      real: fileSchema,
      imaginary: fileSchema.optional(),
      stepLambdaD: z.number().positive().optional().describe("Default: the card FPMDX of `real`"),
    }),
    z.strictObject({ kind: z.literal("spot"), radiusLambdaD: z.number().min(0.1).max(30) }),
    z.strictObject({ kind: z.literal("none") }),
  ],
  kinds("file", "spot", "none"),
);
