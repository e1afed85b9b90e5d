import { z } from "zod";
import { labelSchema } from "./names.ts";

const size = z.number().min(0).max(1e6);
const exponent = z.number().min(-20).max(20);

const amplitudeErrors = z
  .strictObject({
    rms: z.number().min(0).max(1).describe("The fractional amplitude error of Noll mode 1"),
    exponent: exponent.default(-2).describe("Mode j has rms · j^exponent"),
  })
  .optional()
  .describe("Independent amplitude errors in the same modes");

const correlation = z
  .number()
  .gt(-1)
  .lt(1)
  .optional()
  .describe("ρ between one frame's draws and the next's. Default: 0");

const firstMode = z.int().min(1).default(1).describe("Noll modes below this one have no error");

export const noiseSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({
      kind: z.literal("power-law"),
      amplitudeNm: size.describe("The standard deviation of Noll mode 1, in nm RMS"),
      exponent: exponent.default(-2).describe("Mode j has amplitudeNm · j^exponent"),
      firstMode,
      correlation,
      amplitudeErrors,
    }),
    z.strictObject({
      kind: z.literal("per-mode"),
      rmsNm: z.array(size).min(1).describe("The standard deviations of Noll modes 1, 2, …, in nm"),
      firstMode,
      correlation,
      amplitudeErrors,
    }),
    z.strictObject({
      kind: z.literal("series"),
      series: labelSchema.describe("An uploaded drift series, as name or name@digest"),
      scale: z.number().min(0).max(1e9).default(1).describe("A factor on every coefficient"),
      amplitudeErrors,
    }),
  ],
  { error: 'must be an object whose kind is "power-law", "per-mode" or "series".' },
);
export type Noise = z.infer<typeof noiseSchema>;

export const photonsSchema = z.strictObject({
  peakPerFrame: z
    .number()
    .positive()
    .max(1e22)
    .describe("Photons a frame in the unocculted star's peak pixel"),
  backgroundPerFrame: z.number().min(0).max(1e12).default(0).describe("Counts a pixel and frame"),
  readNoise: z.number().min(0).max(1e6).default(0).describe("Counts RMS a pixel and frame"),
});
export type Photons = z.infer<typeof photonsSchema>;
