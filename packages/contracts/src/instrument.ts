import { z } from "zod";

/** Single precision is used only where it holds every value exactly. */
export type FloatArray = Float32Array | Float64Array;

export interface ComplexArray {
  re: FloatArray;
  im: FloatArray;
}

export const positionSchema = z.object({
  separation: z.number().describe("λ/D"),
  angleDeg: z.number().describe("Degrees from +column towards +row"),
});
export type Position = z.infer<typeof positionSchema>;

/** A coronagraph at one dark hole. Images are row-major, in units of the unocculted peak. */
export interface Instrument {
  height: number;
  width: number;
  modes: number;
  wavelengthNm: number;
  pixelsPerLambdaD: number;
  /** The star's row and column, from 0. */
  center: [number, number];
  /** height × width: 1 inside the dark hole, else 0. */
  darkHole: Uint8Array;
  /** height × width. */
  field: ComplexArray;
  /** modes × height × width: the change of field per nm RMS of each Noll mode, from piston. */
  sensitivity: ComplexArray;
  positions: Position[];
  /** positions × height × width, at flux ratio 1. */
  psfs: FloatArray;
  /** images × height × width: intensity changes measured on a bench. Empty without any. */
  measuredResponse: FloatArray;
}

/** All that checking a sweep needs to know of an instrument. */
export const instrumentSummarySchema = z.object({
  height: z.int(),
  width: z.int(),
  modes: z.int(),
  wavelengthNm: z.number(),
  pixelsPerLambdaD: z.number(),
  center: z.array(z.number()).describe("The star's row and column, from 0"),
  darkHolePixels: z.int(),
  darkHoleDigest: z.string().describe("Equal for equal frame shapes and masks"),
  darkHoleRuns: z
    .array(z.int())
    .optional()
    .describe("The mask, row by row: how many pixels are outside, then inside, then outside, …"),
  meanContrast: z.number(),
  positions: z.array(positionSchema),
  measuredResponses: z.int(),
  notFiniteOutside: z
    .array(z.enum(["field", "sensitivity", "measured_response"]))
    .describe("The arrays that hold NaN or infinity outside the dark hole"),
});
export type InstrumentSummary = z.infer<typeof instrumentSummarySchema>;

export const importOptionsSchema = z.strictObject({
  sensitivityUnit: z
    .enum(["nm", "um", "m", "waves", "rad"])
    .optional()
    .describe("The RMS wavefront error that each sensitivity is per. Default: nm"),
  modeOrder: z.enum(["noll", "osa"]).optional().describe("Default: noll"),
  channel: z.coerce
    .number()
    .int()
    .min(0)
    .optional()
    .describe("Which wavelength to take, from 0, where the file has several"),
});
export type ImportOptions = z.infer<typeof importOptionsSchema>;
