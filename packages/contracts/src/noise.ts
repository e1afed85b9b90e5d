import { z } from "zod";
import { unionOfKinds } from "./kinds.ts";
import { labelSchema } from "./names.ts";

const size = z.number().min(0).max(1e6);
const exponent = z.number().min(-20).max(20);

const amplitudeErrors = z
  .strictObject({
    rms: z.number().min(0).max(1).meta({
      title: "Amplitude errors",
      description: "The fractional amplitude error of Noll mode 1",
    }),
    exponent: exponent
      .default(-2)
      .meta({ title: "Their exponent", description: "Mode j has rms · j^exponent" }),
  })
  .optional()
  .describe("Independent amplitude errors in the same modes");

const correlation = z.number().gt(-1).lt(1).optional().meta({
  title: "Correlation in time",
  description: "ρ between one frame's draws and the next's. Default: 0",
});

const firstMode = z
  .int()
  .min(1)
  .default(1)
  .meta({ title: "First Noll mode", description: "Noll modes below this one have no error" });

const onlyModes = z.array(z.int().min(1)).min(1).max(100_000).optional().meta({
  title: "Only these Noll modes",
  description: "The others have no phase error. Default: all",
});

const gaussianFields = { firstMode, onlyModes, correlation, amplitudeErrors };

/** A femtometre. A wavefront error in metres is a smaller number. */
const LEAST_RMS_NM = 1e-6;

export const noiseSchema = unionOfKinds([
  z
    .strictObject({
      kind: z.literal("power-law"),
      totalRmsNm: size
        .refine((rms) => rms === 0 || rms >= LEAST_RMS_NM, "is under 1 fm. Give it in nm, not m.")
        .optional()
        .meta({
          title: "Total (nm RMS)",
          description: "The RMS of all the modes that are on but piston. Give this or amplitudeNm",
        }),
      amplitudeNm: size.optional().meta({
        title: "Amplitude (nm RMS)",
        description: "The standard deviation of Noll mode 1, which is piston, in nm RMS",
      }),
      exponent: exponent
        .default(-2)
        .meta({ title: "Exponent", description: "Mode j has amplitudeNm · j^exponent" }),
      ...gaussianFields,
    })
    .refine((noise) => (noise.amplitudeNm ?? noise.totalRmsNm) !== undefined, {
      path: ["amplitudeNm"],
      error: "is required, unless totalRmsNm is given.",
    })
    .refine((noise) => noise.amplitudeNm === undefined || noise.totalRmsNm === undefined, {
      path: ["totalRmsNm"],
      error: "stands for amplitudeNm. Remove one of the two.",
    })
    .meta({ title: "power law" }),
  z
    .strictObject({
      kind: z.literal("per-mode"),
      rmsNm: z.array(size).min(1).meta({
        title: "RMS of modes 1, 2, … (nm)",
        description: "The standard deviations of Noll modes 1, 2, …, in nm",
      }),
      ...gaussianFields,
    })
    .meta({ title: "RMS of each mode" }),
  z
    .strictObject({
      kind: z.literal("series"),
      series: labelSchema.meta({
        title: "Series",
        description: "An uploaded drift series, as name or name@digest",
      }),
      scale: z
        .number()
        .min(0)
        .max(1e9)
        .default(1)
        .meta({ title: "Scale", description: "A factor on every coefficient" }),
      onlyModes,
      amplitudeErrors,
    })
    .meta({ title: "drift series" }),
]);
export type Noise = z.infer<typeof noiseSchema>;

export const photonsSchema = z.strictObject({
  peakPerFrame: z
    .number()
    .positive()
    .max(1e22)
    .describe("Photons a frame in the unocculted star's peak pixel"),
  backgroundPerFrame: z.number().min(0).max(1e12).default(0).describe("Counts a pixel and frame"),
  readNoise: z.number().min(0).max(1e6).default(0).describe("Counts RMS a pixel and frame"),
  excessNoise: z
    .number()
    .min(1)
    .max(10)
    .optional()
    .describe("A factor on the scatter of the counts: √2 for an analogue EMCCD. Default: 1"),
});
export type Photons = z.infer<typeof photonsSchema>;
