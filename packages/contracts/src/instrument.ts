import { z } from "zod";
import { warningSchema } from "./warnings.ts";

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

/** The channels of an instrument. They share one camera, where their intensities add. */
export interface Band {
  wavelengthsNm: number[];
  /** Each channel's share of the unocculted peak. They sum to 1. */
  weights: number[];
}

/** A covariance has a term for each pair of channels, so its cost grows as their square. */
export const MOST_CHANNELS = 64;

/** A coronagraph at one dark hole. Images are row-major, in units of the unocculted peak. */
export interface Instrument {
  height: number;
  width: number;
  modes: number;
  /** One for each mode, where the modes are not Zernikes. No mode is then piston. */
  modeNames?: string[];
  /** Each named mode's group, or "" for none. */
  modeGroups?: string[];
  /** Of a band, the weighted mean. */
  wavelengthNm: number;
  /** Absent where there is one channel. */
  band?: Band;
  pixelsPerLambdaD: number;
  /** The star's row and column, from 0. */
  center: [number, number];
  /** height × width: 1 inside the dark hole, else 0. */
  darkHole: Uint8Array;
  /** channels × height × width, each channel in units of its own peak. */
  field: ComplexArray;
  /** channels × modes × height × width: the change of field per nm RMS of each mode. */
  sensitivity: ComplexArray;
  /** height × width: the starlight that a bench measured. `field` and `sensitivity` are then empty. */
  intensity?: FloatArray;
  positions: Position[];
  /** positions × height × width, at flux ratio 1. */
  psfs: FloatArray;
  /** images × height × width: intensity changes measured on a bench. Empty without any. */
  measuredResponse: FloatArray;
}

export function bandOf({ band, wavelengthNm }: Pick<Instrument, "band" | "wavelengthNm">): Band {
  return band ?? { wavelengthsNm: [wavelengthNm], weights: [1] };
}

/** The fields of an instrument that has these channels. Weights may be on any scale. */
export function withBand({
  wavelengthsNm,
  weights,
}: Band): Pick<Instrument, "band" | "wavelengthNm"> {
  if (weights.length === 1) return { wavelengthNm: wavelengthsNm[0] };
  const total = weights.reduce((sum, weight) => sum + weight);
  // Scaling again would round again, and an export would come back with another digest.
  const shares = Math.abs(total - 1) < 1e-12 ? weights : weights.map((weight) => weight / total);
  return {
    wavelengthNm: shares.reduce((sum, share, k) => sum + share * wavelengthsNm[k], 0),
    band: { wavelengthsNm, weights: shares },
  };
}

/** All that checking a sweep needs to know of an instrument. */
export const instrumentSummarySchema = z.object({
  height: z.int(),
  width: z.int(),
  modes: z.int(),
  modeNames: z.array(z.string()).optional().describe("Where the modes are not Zernikes"),
  modeGroups: z.array(z.string()).optional().describe('Each named mode\'s group, or "" for none'),
  fromBench: z.boolean().optional().describe("It has measured intensities, and no field or modes"),
  wavelengthNm: z.number().describe("Of a band, the weighted mean"),
  pixelsPerLambdaD: z.number(),
  center: z.array(z.number()).describe("The star's row and column, from 0"),
  darkHolePixels: z.int(),
  darkHoleDigest: z.string().describe("Equal for equal frame shapes and masks"),
  darkHoleRuns: z
    .array(z.int())
    .describe("The mask, row by row: how many pixels are outside, then inside, then outside, …"),
  meanContrast: z.number(),
  modeContrasts: z
    .array(z.number())
    .optional()
    .describe("What 1 nm RMS of each mode adds to it. A large upload to version 0.1 lacks them"),
  positions: z.array(positionSchema),
  measuredResponses: z.int(),
  notFiniteOutside: z
    .array(z.enum(["field", "sensitivity", "measured_response"]))
    .describe("The arrays that hold NaN or infinity outside the dark hole"),
  channels: z.int().describe("How many wavelengths it has"),
  wavelengthsNm: z.array(z.number()).describe("Of each channel"),
  bandWeights: z.array(z.number()).describe("Each channel's share of the unocculted peak"),
  psfPeak: z.number().describe("The brightest pixel of any PSF, where the unocculted star's is 1"),
  warnings: z.array(warningSchema).describe("What suggests that its limits will be wrong"),
});
export type InstrumentSummary = z.infer<typeof instrumentSummarySchema>;

/** An instrument's modes, in words. */
export function describeModes({
  modes,
  modeNames,
  modeGroups,
  fromBench,
}: InstrumentSummary): string {
  if (fromBench) return "none: measured on a bench, with no field";
  if (!modeNames) return `${modes} Zernikes, in Noll order`;
  const sizes = new Map<string, number>();
  for (const group of modeGroups ?? []) if (group) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  const groups = [...sizes].map(([group, size]) => `${group} (${size})`).join(", ");
  const names = `${modes} named, from "${modeNames[0]}" to "${modeNames[modes - 1]}"`;
  return groups ? `${names}, in the groups ${groups}` : names;
}

export const importOptionsSchema = z.strictObject({
  sensitivityUnit: z
    .enum(["nm", "um", "m", "waves", "rad"])
    .optional()
    .describe("The RMS wavefront error that each sensitivity is per. Default: nm"),
  modeOrder: z.enum(["noll", "osa"]).optional().describe("Default: noll"),
  channel: z
    .preprocess(
      (text) => (typeof text === "string" && /\d/.test(text) ? Number(text) : text),
      z.union([z.number().min(0).multipleOf(1), z.literal("all")], {
        error: 'must be "all", or a whole number from 0.',
      }),
    )
    .optional()
    .describe("Where the file has several wavelengths: which to take, from 0, or all, as a band"),
});
export type ImportOptions = z.infer<typeof importOptionsSchema>;
