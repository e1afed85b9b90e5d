// The planets of a study: a row for each.
import { z } from "zod";
import { labelSchema } from "./names.ts";
import { warningSchema } from "./warnings.ts";

const DEEPEST = 10;

function isShallow(value: unknown, levels = DEEPEST): boolean {
  if (typeof value !== "object" || value === null) return true;
  return levels > 0 && Object.values(value).every((inner) => isShallow(inner, levels - 1));
}

/** A value for a field of a study's sweep. It is judged as part of each combination's sweep. */
export const sweepValueSchema = z
  .unknown()
  .refine((value) => isShallow(value), "is nested deeper than any field.");

const optionalNumber = (title: string, description: string, number = z.number()) =>
  number.optional().meta({ title, description });

export const MOST_TARGETS = 10_000;

/** Any other key is the path of a field of the sweep, such as `exposure.zodis`. */
export const studyTargetSchema = z
  .object({
    name: labelSchema.optional().meta({ title: "Name", description: "Default: Target 1, 2, …" }),
    starMagnitude: optionalNumber("Star's magnitude", "Stands for exposure.starMagnitude"),
    separationMas: optionalNumber("Separation (mas)", "Of the planet from its star"),
    fluxRatio: optionalNumber(
      "Flux ratio",
      "The planet's. Stands for solve.fluxRatio",
      z.number().min(1e-30).max(1, "is over 1. Give a difference of magnitudes as deltaMag."),
    ),
    separation: optionalNumber("Separation (λ/D)", "In place of separationMas"),
    deltaMag: optionalNumber(
      "Δmag",
      "In place of fluxRatio",
      z.number().min(1, "is under 1 magnitude. Give a flux ratio as fluxRatio.").max(75),
    ),
    angleDeg: optionalNumber(
      "Angle (°)",
      "In the frame, from +column towards +row. Default: that of the sweep's only companion, or 0",
    ),
  })
  .catchall(sweepValueSchema);
export type StudyTarget = z.infer<typeof studyTargetSchema>;

/** The fields that a target gives as paths of the sweep. */
export function otherFieldsOf(target: StudyTarget): Record<string, unknown> {
  const isOther = ([key]: [string, unknown]): boolean =>
    !Object.hasOwn(studyTargetSchema.shape, key);
  return Object.fromEntries(Object.entries(target).filter(isOther));
}

export const targetTableSchema = z.object({
  items: z.array(studyTargetSchema).describe("A study's targets"),
  warnings: z.array(warningSchema),
});
/** What a CSV or ECSV file of targets holds. */
export type TargetTable = z.infer<typeof targetTableSchema>;
