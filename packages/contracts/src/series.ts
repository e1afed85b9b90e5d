import { z } from "zod";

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
}

/** All that checking a sweep needs to know of a series. */
export const seriesSummarySchema = z.object({
  rows: z.int().describe("The rows of every star"),
  modes: z.int(),
  nollModes: z.array(z.int()),
  rmsNm: z.array(z.number()).describe("Each mode's root mean square over the target's rows"),
  targetSegments: z.array(z.int()).describe("Lengths of the target's stretches at one roll"),
  targetRolls: z.array(z.number()).optional().describe("The roll of each of those"),
  referenceRows: z.int(),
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
});
export type SeriesOptions = z.infer<typeof seriesOptionsSchema>;
