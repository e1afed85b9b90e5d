// What turns a star's magnitude and a time into photons, and λ/D into an angle.
import { z } from "zod";

const presetSchema = z.enum(["roman-band-1"]);

const shareOrNone = z.number().min(0).max(1, "must be a share of at most 1. Write 34% as 0.34.");
const share = shareOrNone.positive();
const electrons = z.number().min(0).max(1e6);

export const telescopeFieldsSchema = z
  .strictObject({
    preset: presetSchema.describe("The telescope whose values fill the fields that are left out"),
    diameterM: z
      .number()
      .positive()
      .max(120, "is larger than any telescope. Give the diameter in metres.")
      .meta({ title: "Diameter (m)", description: "The D of the instrument's λ/D" }),
    wavelengthNm: z
      .number()
      .min(50, "is shorter than any coronagraph's light. Give it in nm, not µm or m.")
      .max(1e5)
      .meta({
        title: "Wavelength of λ/D (nm)",
        description: "The λ of the instrument's λ/D, which need not be that of its light",
      }),
    zeroPoint: z
      .number()
      .min(1e4, "is too few photons for a star of magnitude 0. Give photons/s/m², not Jy or mag.")
      .max(1e13)
      .meta({
        title: "Zero point (photons/s/m²)",
        description: "The flux in the band at magnitude 0",
      }),
    throughput: share.meta({
      title: "Throughput",
      description: "Of the optics, without the coronagraph's masks",
    }),
    peakThroughput: share.meta({
      title: "Peak throughput",
      description: "The unocculted star's peak ÷ that of a clear circular aperture",
    }),
    quantumEfficiency: share.meta({
      title: "Quantum efficiency",
      description: "With any losses of photon counting",
    }),
    skyMagnitude: z.number().min(-10).max(40).meta({
      title: "Sky (mag/arcsec²)",
      description: "The brightness of the background. Default: none",
    }),
    skyThroughput: shareOrNone.meta({
      title: "Sky throughput",
      description: "The share of the background that the masks pass. Default: 1",
    }),
    cameraPixelMas: z
      .number()
      .min(0.3, "is smaller than any camera's pixel. Give it in mas, not arcseconds.")
      .max(1e4)
      .meta({
        title: "Camera pixel (mas)",
        description: "The side of a pixel of the camera. Default: the instrument's pixel",
      }),
    readSeconds: z.number().min(1e-6).max(1e6).meta({
      title: "Time between reads (s)",
      description: "A frame is a sum of reads. Default: one read a frame",
    }),
    darkPerHour: electrons.meta({
      title: "Dark current (e⁻/hour)",
      description: "In a camera pixel. Default: 0",
    }),
    clockChargePerRead: electrons.meta({
      title: "Clock-induced charge (e⁻/read)",
      description: "In a camera pixel. Default: 0",
    }),
    readNoise: electrons.meta({
      title: "Read noise (e⁻ RMS)",
      description: "Of one read of a camera pixel. Default: 0",
    }),
    excessNoise: z.number().min(1).max(10).meta({
      title: "Excess noise factor",
      description: "√2 for an analogue EMCCD. Default: 1",
    }),
  })
  .partial();

export const telescopeSchema = z.union([presetSchema, telescopeFieldsSchema], {
  error: `must be "${presetSchema.options.join('", "')}", or an object of a telescope's fields.`,
});
export type TelescopeInput = z.infer<typeof telescopeSchema>;

export const resolvedTelescopeSchema = telescopeFieldsSchema.required({
  diameterM: true,
  wavelengthNm: true,
});
/** A telescope with its preset's values filled in. */
export type Telescope = z.infer<typeof resolvedTelescopeSchema>;

export const TELESCOPES: Record<z.infer<typeof presetSchema>, Telescope> = {
  // The optimistic case of roman-corgi/cgi_noise at 597dbfb, for the V magnitude of a G0V star.
  "roman-band-1": {
    diameterM: 2.363,
    wavelengthNm: 575,
    zeroPoint: 5.808e9,
    throughput: 0.3393,
    peakThroughput: 0.0869,
    quantumEfficiency: 0.7,
    skyMagnitude: 23,
    skyThroughput: 0.426,
    cameraPixelMas: 21.8,
    readSeconds: 10,
    darkPerHour: 4.5,
    clockChargePerRead: 0.008,
    readNoise: 0,
    excessNoise: 1,
  },
};

export const exposureSchema = z.strictObject({
  starMagnitude: z
    .number()
    .min(-5)
    .max(30, "is fainter than any star that a coronagraph follows. Give a magnitude, not a flux.")
    .describe("In the system of the telescope's zero point: V for roman-band-1"),
  hours: z
    .number()
    .positive()
    .max(1e4, "is over a year of exposure. Give hours, not seconds.")
    .describe("On the target, at all its rolls. Only a visit of a drift series may leave it out"),
  zodis: z
    .number()
    .min(0)
    .max(1e5)
    .optional()
    .describe("In a visit: the star's exozodiacal dust, whose photons are noise. Default: 0"),
});
export type Exposure = z.infer<typeof exposureSchema>;
