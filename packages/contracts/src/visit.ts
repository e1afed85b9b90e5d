import { z } from "zod";
import type { Photons } from "./noise.ts";

const starSchema = z.enum(["target", "reference"]);
export type Star = z.infer<typeof starSchema>;

/** One frame of a visit, simulated or real. */
export interface VisitFrame {
  star: Star;
  /** A companion at `angleDeg` shows at `angleDeg + rollDeg`. */
  rollDeg: number;
  /** From the start of the visit. Null where the visit has no clock. */
  startHours: number | null;
  /** The frame's length, by which means weigh it. 1 where it is not known. */
  hours: number;
  photons: Photons | null;
  /** With a clock: the counts of `backgroundPerFrame` that are sky. The rest are the camera's. */
  skyPerFrame?: number;
}

/** The table of a dataset's frames, in the order in which they are taken. */
export type Visit = VisitFrame[];

export function framesOf<Frame extends Pick<VisitFrame, "star">>(
  visit: Frame[],
  star: Star,
): Frame[] {
  return visit.filter((frame) => frame.star === star);
}

/** The target's different rolls, in the order in which they first come. */
export function rollsOf(visit: Pick<VisitFrame, "star" | "rollDeg">[]): number[] {
  return [...new Set(framesOf(visit, "target").map(({ rollDeg }) => rollDeg))];
}

export function hasClock(visit: Visit): boolean {
  return visit.every(({ startHours }) => startHours !== null);
}

const presetSchema = z.enum(["roman-os11"]);

const cycleStepSchema = z.strictObject({
  star: starSchema
    .default("target")
    .meta({ title: "Star", description: "Where the telescope points" }),
  rollDeg: z.number().min(-360).max(360).default(0).meta({
    title: "Roll (°)",
    description: "A companion at angleDeg shows at angleDeg + rollDeg",
  }),
  hours: z.number().min(1e-6).max(1e4).meta({
    title: "Length (hours)",
    description: "Every step is scaled by one factor, so that the target gets exposure.hours",
  }),
});

const minutes = z.number().min(0).max(1e5);

export const visitFieldsSchema = z
  .strictObject({
    preset: presetSchema.describe("The visit whose values fill the fields that are left out"),
    cycle: z
      .array(cycleStepSchema)
      .min(1)
      .max(1000)
      .describe(
        "The steps that repeat until the target has its hours. A visit of a drift series has none",
      ),
    referenceMagnitude: z.number().min(-5).max(30).meta({
      title: "Reference star's magnitude",
      description: "In the system of exposure.starMagnitude. Required with a reference star",
    }),
    slewMinutes: minutes.meta({
      title: "Slew (minutes)",
      description: "The time that a change of star takes. Default: 0",
    }),
    rollMinutes: minutes.meta({
      title: "Roll (minutes)",
      description: "The time that a change of roll alone takes. Default: 0",
    }),
    framesPerStep: z.int().min(1).meta({
      title: "Frames in a step",
      description:
        "Each step is cut into this many equal frames. Default: 4, or fewer past 50 steps",
    }),
    telemetry: z
      .strictObject({
        modes: z.array(z.int().min(1)).min(1).max(100_000).meta({
          title: "Sensed modes",
          description:
            "A list of the modes, by their numbers, of which the sensor gives each frame's mean",
        }),
        errorNm: z.number().min(0).max(1e6).meta({
          title: "Sensor's error (nm RMS)",
          description: "Of each mode in one hour. A frame's is errorNm ÷ √hours",
        }),
      })
      .describe("A wavefront sensor, for detectors with telemetry: true. Default: none"),
  })
  .partial();
/** A sweep's visit, with its preset's values filled in. */
export type VisitFields = z.infer<typeof visitFieldsSchema>;

export const visitSchema = z.union([presetSchema, visitFieldsSchema], {
  error: `must be "${presetSchema.options.join('", "')}", or an object of a visit's fields.`,
});

export const VISITS: Record<z.infer<typeof presetSchema>, VisitFields> = {
  // Roman's Observing Scenario 11, from the table in roman-corgi/corgisim at 51543fa.
  "roman-os11": {
    cycle: [
      { star: "reference", rollDeg: 0, hours: 0.75 },
      ...[13, -13, 13, -13].map((rollDeg) => ({ star: "target" as const, rollDeg, hours: 1.65 })),
    ],
    referenceMagnitude: 2.25,
    slewMinutes: 36,
    rollMinutes: 21,
  },
};

const stepSchema = z.object({
  star: starSchema,
  rollDeg: z.number(),
  startHours: z.number().describe("From the start of the visit"),
  hours: z.number(),
});
/** A time on one star at one roll. */
export type VisitStep = z.infer<typeof stepSchema>;

export const timelineSchema = z.object({
  frames: z.int().describe("Of both stars"),
  targetHours: z.number(),
  referenceHours: z.number(),
  elapsedHours: z.number().describe("With slews and rolls"),
  steps: z.array(stepSchema).describe("In order. The gaps between steps are slews and rolls"),
});
export type Timeline = z.infer<typeof timelineSchema>;
