import { z } from "zod";
import { warningSchema } from "./warnings.ts";

export const cellSchema = z.object({
  detector: z.string(),
  separation: z.number().describe("λ/D"),
  angleDeg: z.number(),
  cutoff: z.int().nullable().describe("Null where the detector has none"),
});
export type Cell = z.infer<typeof cellSchema>;

/** What a simulation can hand a detector, and a real observer cannot. */
export const ASSUMPTIONS = { "exact-model": "exact model", "true-noise": "true noise" } as const;
export type Assumption = keyof typeof ASSUMPTIONS;

export const limitSchema = cellSchema.extend({
  fluxRatio: z.number().nullable().describe("The faintest companion that meets the target"),
  low: z.number().nullable().describe("The 95% interval; null where it falls off the sample"),
  high: z.number().nullable(),
  pastRank: z.boolean().describe("The cutoff lies where the basis is a convention"),
  reason: z
    .enum(["not-reached", "below-grid", "above-grid", "too-few-datasets", "no-noise"])
    .nullable()
    .describe("Why fluxRatio is null"),
  separationMas: z.number().optional().describe("Where the sweep has a telescope"),
  deltaMag: z.number().nullable().optional().describe("−2.5·log10(fluxRatio)"),
  psfShifted: z.boolean().optional().describe("The nearest PSF was moved to this position"),
  fiveSigma: z
    .number()
    .nullable()
    .optional()
    .describe(
      "5 times the standard deviation of the flux ratio measured with no companion. Null in a sweep that was stored without it",
    ),
  assumes: z
    .array(z.enum(["exact-model", "true-noise"]))
    .optional()
    .describe("What the detector was given that a real observer lacks"),
});
export type Limit = z.infer<typeof limitSchema>;

export const bestSchema = limitSchema.extend({
  heldOutFluxRatio: z
    .number()
    .nullable()
    .describe(
      "The limit with the cutoff chosen on one half of the datasets, measured on the other",
    ),
  heldOutLow: z
    .number()
    .nullable()
    .describe("Its 95% interval; null where it falls off the sample"),
  heldOutHigh: z.number().nullable(),
});
export type Best = z.infer<typeof bestSchema>;

export const limitsDocumentSchema = z.object({
  datasets: z.int().describe("How many datasets these limits rest on"),
  final: z.boolean(),
  limits: z.array(limitSchema),
  best: z.array(bestSchema).describe("The lowest limit of each detector and companion"),
  warnings: z.array(warningSchema).describe("The sweep's, to be read with these limits"),
});
export type LimitsDocument = z.infer<typeof limitsDocumentSchema>;

export const rateSchema = cellSchema.extend({
  fluxRatio: z.number(),
  threshold: z.number().describe("In Δχ²r"),
  tpr: z.number(),
  fpr: z.number(),
});
export type Rate = z.infer<typeof rateSchema>;

export const rocSchema = rateSchema.extend({
  datasets: z.int(),
  area: z.number(),
  curve: z.array(
    z.object({ threshold: z.number(), fpr: z.number(), tpr: z.number(), falseAlarms: z.int() }),
  ),
  histograms: z.object({
    edges: z.array(z.number()).describe("In Δχ²r; one more than there are bins"),
    withoutCompanion: z.array(z.int()),
    withCompanion: z.array(z.int()),
  }),
});
export type Roc = z.infer<typeof rocSchema>;

export const contrastPointSchema = z.object({
  detector: z.string(),
  separation: z.number().describe("λ/D"),
  angles: z.int().describe("How many positions lie at this separation"),
  fluxRatio: z.number().nullable().describe("The median over angles of the best limit"),
  heldOutFluxRatio: z.number().nullable().describe("The median of the held-out limit"),
  lowest: z.number().nullable(),
  highest: z.number().nullable().describe("Null where some angle has no limit"),
  heldOutLow: z.number().nullable().describe("The medians of the ends of its 95% interval"),
  heldOutHigh: z.number().nullable(),
  heldOutLowest: z.number().nullable().describe("The held-out limit at the best angle"),
  heldOutHighest: z.number().nullable().describe("And at the worst"),
  separationMas: limitSchema.shape.separationMas,
  deltaMag: z.number().nullable().describe("−2.5·log10(fluxRatio)"),
  heldOutDeltaMag: z.number().nullable().describe("−2.5·log10(heldOutFluxRatio)"),
  fiveSigma: z.number().nullable().optional().describe("The median of the best cutoff's 5σ"),
  assumes: limitSchema.shape.assumes,
});
export type ContrastPoint = z.infer<typeof contrastPointSchema>;
