import { z } from "zod";
import { unionOfKinds } from "./kinds.ts";
import { labelSchema } from "./names.ts";
import { timeUnitSchema } from "./series.ts";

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

const onlyModes = z
  .array(z.union([z.int().min(1), labelSchema]))
  .min(1)
  .max(100_000)
  .optional()
  .meta({
    title: "Only these modes",
    description:
      "Noll numbers, or the names of modes and groups where the instrument has them. The others have no phase error. Default: all",
  });

const name = labelSchema.optional().meta({
  title: "Name",
  description: "Its line in a visit's noise budget. Default: part 1, part 2, …",
});

const scale = z.number().min(0).max(1e9);
const optionalScale = scale.optional().meta({
  title: "Scale",
  description: "A factor on every mode's phase error. Default: 1",
});

const hours = z.number().min(1e-9).max(1e9);

/** How a part changes with time. In a visit it has exactly one of these. */
const clocks = {
  timescaleHours: hours.optional().meta({
    title: "Timescale (hours)",
    description: "In a visit: the error wanders, with a correlation of exp(−Δt/timescale)",
  }),
  rampHours: hours.optional().meta({
    title: "Ramp (hours)",
    description: "In a visit: the error grows steadily from 0, and reaches its RMS after this time",
  }),
  per: z.enum(["star", "roll"]).optional().meta({
    title: "Drawn anew for each",
    description:
      "In a visit: the error is still, and differs between the stars or between the rolls",
  }),
};
export const CLOCKS = ["timescaleHours", "rampHours", "per"] as const;

const partFields = { scale: optionalScale, name, ...clocks };
const gaussianFields = { firstMode, onlyModes, correlation, amplitudeErrors, ...partFields };

/** A femtometre. A wavefront error in metres is a smaller number. */
const LEAST_RMS_NM = 1e-6;

const partSchemas = [
  z
    .strictObject({
      kind: z.literal("power-law"),
      totalRmsNm: size
        .refine((rms) => rms === 0 || rms >= LEAST_RMS_NM, "is under 1 fm. Give it in nm, not m.")
        .optional()
        .meta({
          title: "Total (nm RMS)",
          description:
            "The RMS of all the modes that are on but Z1, piston. Give this or amplitudeNm",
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
      scale: scale
        .default(1)
        .meta({ title: "Scale", description: "A factor on every coefficient" }),
      onlyModes: z.array(z.int().min(1)).min(1).max(100_000).optional().meta({
        title: "Only these Noll modes",
        description: "The others have no phase error. Default: all",
      }),
      amplitudeErrors,
      name,
      timeUnit: timeUnitSchema.optional().meta({
        title: "Unit of time",
        description: "In a visit: the unit of the table's times, which then set the visit's steps",
      }),
    })
    .meta({ title: "drift series" }),
  z
    .strictObject({
      kind: z.literal("flat"),
      rmsNm: size.meta({
        title: "RMS of each mode (nm)",
        description: "The standard deviation of every mode that is on, in nm",
      }),
      ...gaussianFields,
    })
    .meta({ title: "flat spectrum" }),
  z
    .strictObject({
      kind: z.literal("pointing"),
      rmsMas: z.number().min(0).max(1e4).meta({
        title: "Jitter (mas RMS)",
        description:
          "Tip and tilt, on each axis. A star of diameter d is like a fast jitter of d/4",
      }),
      diameterM: z
        .number()
        .positive()
        .max(120)
        .optional()
        .describe("The aperture that turns mas into nm. Default: the telescope's"),
      correlation,
      ...partFields,
    })
    .meta({ title: "pointing jitter" }),
] as const;

export const noisePartSchema = unionOfKinds(partSchemas);
export type NoisePart = z.infer<typeof noisePartSchema>;

export const noiseSchema = unionOfKinds([
  ...partSchemas,
  z
    .strictObject({
      kind: z.literal("sum"),
      parts: z
        .array(noisePartSchema)
        .min(1)
        .max(20)
        .describe("Independent errors, each with its own clock. A sum needs a visit"),
      scale: optionalScale,
    })
    .meta({ title: "sum of parts" }),
]);
export type Noise = z.infer<typeof noiseSchema>;

/** The parts of a noise, each with its name, and with a sum's scale in its own. */
export function partsIn(noise: Noise): (NoisePart & { name: string })[] {
  const [parts, factor = 1] = noise.kind === "sum" ? [noise.parts, noise.scale] : [[noise]];
  return parts.map((part, i) => ({
    ...part,
    name: part.name ?? `part ${i + 1}`,
    scale: factor * (part.scale ?? 1),
  }));
}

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
