// What a sweep and its limits come to in an observer's terms.
import { z } from "zod";
import { photonsSchema } from "./noise.ts";
import { timelineSchema } from "./visit.ts";

export const derivedSchema = z.object({
  photons: photonsSchema
    .nullable()
    .describe(
      "The sweep's own, or those of its exposure. In a visit, those of the target's first frame",
    ),
  masPerLambdaD: z.number().nullable().describe("Null without a telescope"),
  totalRmsNm: z
    .number()
    .nullable()
    .describe("The RMS wavefront error without piston. Null for a sweep of version 0.1"),
  visit: timelineSchema.optional().describe("Only in a sweep with a visit"),
});
export type Derived = z.infer<typeof derivedSchema>;

/** How many magnitudes fainter than its star a companion is. */
export function deltaMagOf(fluxRatio: number | null): number | null {
  return fluxRatio ? 2.5 * Math.log10(1 / fluxRatio) : null;
}

/** Rounded so that a separation that was given in mas comes back as it was. */
export function inMas(separationLambdaD: number, masPerLambdaD: number): number {
  return Number((separationLambdaD * masPerLambdaD).toPrecision(12));
}
