import { z } from "zod";

export const MOST_COMPANIONS = 10_000;
const ANGLE = "Degrees from +column towards +row, which is not a position angle";

const separation = z.number().min(0);

const companionSchema = z.strictObject({
  separation: separation.optional().describe("In λ/D. Give this or separationMas"),
  separationMas: separation.optional().describe("In milliarcseconds, with a telescope"),
  angleDeg: z.number().default(0).describe(ANGLE),
});

const separations = z.union(
  [
    z.array(separation).min(1).max(1000),
    z.strictObject({
      from: separation.describe("The first separation"),
      to: separation.describe("The last"),
      steps: z.int().min(2).max(1000).describe("How many, evenly spaced"),
    }),
  ],
  { error: "must be a list of separations, or {from, to, steps}." },
);

const curveSchema = z.strictObject({
  separations: separations.optional().describe("In λ/D. Give these or separationsMas"),
  separationsMas: separations.optional().describe("In milliarcseconds, with a telescope"),
  anglesDeg: z
    .array(z.number())
    .min(1)
    .max(360)
    .default([0, 90, 180, 270])
    .describe("The angles at each separation. Default: 0, 90, 180 and 270"),
});

export const companionsSchema = z.union(
  [z.literal("all"), z.array(companionSchema).min(1).max(MOST_COMPANIONS), curveSchema],
  {
    error:
      'is required: "all", a list of {separation, angleDeg}, or {separations, anglesDeg} for a contrast curve.',
  },
);
