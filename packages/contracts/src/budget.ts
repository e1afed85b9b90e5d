// What a fixed filter's limit in a visit is made of.
import { z } from "zod";
import { cellSchema, limitSchema } from "./results.ts";
import { warningSchema } from "./warnings.ts";

/** The sources of a budget that are counted photons or the camera's. They fall as 1/√hours. */
export const PHOTON_SOURCES: readonly string[] = ["starlight", "sky", "exozodi", "camera"];
/** The source that holds the products of two parts of the wavefront error. */
export const MIXED = "mixed";

export const budgetItemSchema = cellSchema.extend({
  separationMas: limitSchema.shape.separationMas,
  total: z.number().describe("The standard deviation of the flux ratio that is measured"),
  companionVariance: z
    .number()
    .optional()
    .describe("A companion's own photons add this times its flux ratio to total²"),
  sources: z
    .record(z.string(), z.number())
    .describe(
      "Each source's standard deviation: starlight, sky, exozodi, camera, each part of the wavefront error by its name, and mixed for their pairs. They add in quadrature",
    ),
});
export type BudgetItem = z.infer<typeof budgetItemSchema>;

export const budgetSchema = z.object({
  items: z.array(budgetItemSchema).describe("One for each cell of each fixed filter"),
});
export type Budget = z.infer<typeof budgetSchema>;

/** The sources that come from the wavefront error, the largest first. */
export function speckleSources({ sources }: Pick<BudgetItem, "sources">): [string, number][] {
  return Object.entries(sources)
    .filter(([name]) => !PHOTON_SOURCES.includes(name))
    .sort(([, a], [, b]) => b - a);
}

export const noiseFloorSchema = z.object({
  detector: z.string(),
  items: z
    .array(
      z.object({
        separation: z.number().describe("λ/D"),
        separationMas: z.number(),
        coreContrast: z
          .number()
          .describe("The starlight in a companion's core, as the flux ratio that equals it"),
        speckleSigma: z
          .number()
          .describe("The budget's parts of the wavefront error, in quadrature"),
        ppFact: z
          .number()
          .describe("speckleSigma ÷ coreContrast: EXOSIMS's ppFact. It is not the gain over raw"),
      }),
    )
    .describe("Medians over the angles at each separation"),
  noisefloorPpf: z
    .number()
    .nullable()
    .describe("pyEDITH's noisefloor_PPF: 1 ÷ the median ppFact. Null where that is 0"),
  assumes: limitSchema.shape.assumes,
  warnings: z.array(warningSchema),
});
export type NoiseFloor = z.infer<typeof noiseFloorSchema>;
