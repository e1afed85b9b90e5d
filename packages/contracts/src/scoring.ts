// A user's frames, scored against a sweep.
import { z } from "zod";
import { queryNumber } from "./analyses.ts";
import { cellSchema } from "./results.ts";
import { warningSchema } from "./warnings.ts";

const peak = queryNumber.pipe(z.number().min(1e-30).max(1e30)).optional();

/** Below this p-value of the whole search, a companion is called significant. */
export const SIGNIFICANT_P = 0.01;

export const scoringOptionsSchema = z.strictObject({
  starPeak: peak.describe(
    "What the unocculted star would put in its peak pixel in one frame. Default: 1, for frames in contrast units",
  ),
  referenceStarPeak: peak.describe("The same for the reference frames. Default: starPeak"),
  extension: z
    .string()
    .min(1)
    .max(100)
    .optional()
    .describe(
      "The FITS extension or NPZ array that holds the frames. Default: SCI, or the only one",
    ),
});
export type ScoringOptions = z.infer<typeof scoringOptionsSchema>;

const fitCheckSchema = z.object({
  name: z.enum([
    "level",
    "scatter",
    "level-pattern",
    "scatter-pattern",
    "lowest-value",
    "outlying-pixel",
    "unchecked",
  ]),
  ok: z.boolean().nullable(),
  message: z.string(),
});
export type FitCheck = z.infer<typeof fitCheckSchema>;

const fitSchema = z.object({
  ok: z
    .boolean()
    .nullable()
    .describe(
      "The frames are like the sweep's, as its p-values need. Null where that is unchecked",
    ),
  checks: z
    .array(fitCheckSchema)
    .describe("Those that fail come first, and the first gives the likely cause"),
});
export type Fit = z.infer<typeof fitSchema>;

const scoredCellSchema = cellSchema.extend({
  score: z.number().describe("a/√b"),
  pValue: z.number(),
  fluxRatio: z.number().nullable().describe("a/b, less its median without a companion"),
  fluxRatioError: z.number().nullable().describe("Its 68% error"),
  standardScore: z
    .number()
    .describe("The score less its mean without a companion, over its deviation"),
  separationMas: z.number().optional().describe("Where the sweep has a telescope"),
});
export type ScoredCell = z.infer<typeof scoredCellSchema>;

export const scoringSchema = z.object({
  fit: fitSchema,
  warnings: z.array(warningSchema),
  items: z.array(scoredCellSchema),
  searches: z
    .array(scoredCellSchema)
    .describe("For each detector and cutoff: the best position, with the search's p-value"),
  searchPValue: z.number().describe("Of the highest standard score in any cell"),
  datasets: z.int(),
  leastPValue: z.number().optional().describe("The lowest p-value that this sweep can give"),
});
export type Scoring = z.infer<typeof scoringSchema>;
/** What the sweep's stored terms tell. */
export type Scores = Omit<Scoring, "fit">;
