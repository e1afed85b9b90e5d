import { z } from "zod";
import { warningSchema } from "./warnings.ts";

/** A table of Zernike coefficients in time. Each array has one entry, or one row, a table row. */
export interface Series {
  /** The Noll index of each column of `coefficientsNm`, rising. */
  nollModes: number[];
  /** rows × modes. */
  coefficientsNm: Float64Array;
  /** In the table's own unit; the row number where it has no time column. */
  times: Float64Array;
  /** 1 on the target star's rows, 0 on a reference star's. */
  isTarget: Uint8Array;
  /** Counts up from 0 at each change of star or roll. */
  segments: Int32Array;
  /** Only the summary keeps these: stored, they would change the digest that a file has had. */
  rollsDeg?: Float64Array;
  timeUnit?: TimeUnit;
  /** The headings of a sensor's corrections that were not added to their modes. */
  ignoredCorrections?: string[];
}

export const timeUnitSchema = z.enum(["s", "min", "h", "d"]);
export type TimeUnit = z.infer<typeof timeUnitSchema>;

const stretchSchema = z.object({
  star: z.enum(["target", "reference"]),
  rollDeg: z.number(),
  start: z.number().describe("The time of its first row, in the table's own unit"),
  end: z.number().describe("One usual step past the time of its last row"),
});
export type Stretch = z.infer<typeof stretchSchema>;

/** All that checking a sweep needs to know of a series. */
export const seriesSummarySchema = z.object({
  rows: z.int().describe("The rows of every star"),
  modes: z.int(),
  nollModes: z.array(z.int()),
  rmsNm: z.array(z.number()).describe("Each mode's root mean square over the target's rows"),
  targetSegments: z.array(z.int()).describe("Lengths of the target's stretches at one roll"),
  targetRolls: z.array(z.number()).optional().describe("The roll of each of those"),
  referenceRows: z.int(),
  stretches: z
    .array(stretchSchema)
    .optional()
    .describe(
      "The rows between changes of star or roll and gaps in time, which are a visit's steps",
    ),
  timeUnit: timeUnitSchema.optional().describe("The unit that the time column's heading states"),
  warnings: z.array(warningSchema).optional(),
});
export type SeriesSummary = z.infer<typeof seriesSummarySchema>;

export const seriesOptionsSchema = z.strictObject({
  unit: z.enum(["nm", "um", "m"], {
    error: "give the unit of the coefficients: nm, um or m. It is never guessed.",
  }),
  targetStar: z
    .string()
    .max(100)
    .optional()
    .describe("The target's value in the star column. Default: the only star that rolls"),
  corrections: z
    .enum(["add", "ignore"])
    .optional()
    .describe(
      "Whether columns of a wavefront sensor's corrections are added to their modes. Default: they are ignored, with a warning",
    ),
});
export type SeriesOptions = z.infer<typeof seriesOptionsSchema>;
