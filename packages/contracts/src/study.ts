import { z } from "zod";
import { labelSchema } from "./names.ts";
import { type Pins, pinsSchema } from "./plan.ts";
import { mapReferences } from "./references.ts";
import { provenanceSchema, requestSchema, submissionSchema } from "./resources.ts";
import { limitSchema } from "./results.ts";
import { MOST_TARGETS, sweepValueSchema as part, studyTargetSchema } from "./targets.ts";
import { warningSchema } from "./warnings.ts";

const rangeSchema = z.strictObject({
  from: z.number().describe("The first value"),
  to: z.number().describe("The last"),
  steps: z.int().min(2).max(100_000).describe("How many"),
  spacing: z
    .enum(["log", "linear"])
    .optional()
    .describe("Equal ratios or equal differences. Default: log, where both ends are above 0"),
});
export type StudyRange = z.infer<typeof rangeSchema>;

const wanted = z.number().min(1e-30).max(1);

const solveSchema = z
  .strictObject({
    for: labelSchema.describe("The path of a positive number of the sweep, such as exposure.hours"),
    fluxRatio: wanted
      .optional()
      .describe("The limit that is wanted. Default: each target's own flux ratio"),
    from: z.number().positive().describe("One end of the range to search"),
    to: z.number().positive().describe("The other"),
  })
  .refine(({ from, to }) => from !== to, { path: ["to"], error: "equals from. Give a range." });

const resolvedSolveSchema = solveSchema.safeExtend({
  fluxRatio: wanted.describe("The limit that is wanted, where a target gives none of its own"),
});
export type Solve = z.infer<typeof resolvedSolveSchema>;

const common = {
  name: labelSchema.optional().describe("A label for people"),
  sweep: z
    .record(z.string(), part, { error: "must be a sweep, as an object." })
    .describe("A sweep. It may lack the fields that are varied or solved for"),
  solve: solveSchema.optional().describe("Finds the value of a field that gives a limit"),
  targets: z
    .array(studyTargetSchema, {
      error: "must be a list of rows. Only the command line and Python take a file's path here.",
    })
    .min(1, "has no rows.")
    .max(MOST_TARGETS)
    .optional()
    .describe("A row for each planet. With flux ratios and no solve, each gets its hours"),
};

/** A study as it is submitted. */
export const studySchema = z.strictObject({
  ...common,
  vary: z
    .record(
      labelSchema,
      z.union([z.array(part).min(1), rangeSchema], {
        error: "must be a list of values, or {from, to, steps}.",
      }),
    )
    .default({})
    .describe("Values for fields of the sweep, by path. Every combination is run"),
});
export type StudyInput = z.input<typeof studySchema>;
export type Study = z.infer<typeof studySchema>;

const studySpecSchema = z.strictObject({
  ...common,
  solve: resolvedSolveSchema.optional(),
  vary: z.record(z.string(), z.array(part)),
});
/** A study with its seed drawn and its ranges spelled out. It can be submitted again as it is. */
export type StudySpec = z.infer<typeof studySpecSchema>;

/** `detectors[1].modes`, or `detectors.1.modes`, as its three steps. */
export function stepsOf(path: string): string[] {
  return path.match(/(?<=\[)[^\]]+(?=\])|[^.[\]]+/g) ?? [];
}

/** A study with each of its instruments and series, varied or not, named by `rename`. */
export function mapStudyReferences<T extends Study>(
  study: T,
  rename: (kind: keyof Pins, text: string) => string,
): T {
  const mapAt = (path: string, value: unknown): unknown => {
    const field = stepsOf(path).at(-1) ?? "";
    return mapReferences({ [field]: value }, rename)[field];
  };
  const vary = Object.entries(study.vary).map(([path, values]) => [
    path,
    Array.isArray(values) ? values.map((value) => mapAt(path, value)) : values,
  ]);
  const targets = study.targets?.map((target) =>
    Object.fromEntries(Object.entries(target).map(([path, value]) => [path, mapAt(path, value)])),
  );
  const sweep = mapReferences(study.sweep, rename);
  return { ...study, sweep, vary: Object.fromEntries(vary), ...(targets && { targets }) };
}

export function studyReferences(study: Study): Record<keyof Pins, string[]> {
  const found = { instruments: new Set<string>(), series: new Set<string>() };
  mapStudyReferences(study, (kind, text) => {
    found[kind].add(text);
    return text;
  });
  return { instruments: [...found.instruments], series: [...found.series] };
}

/** A study as lists show it. */
export const studyItemSchema = submissionSchema.extend({
  progress: z.object({
    combinationsDone: z.int(),
    combinationsTotal: z.int(),
    sweepsDone: z.int(),
    sweepsTotal: z.int().describe("While solving, an estimate"),
    etaSeconds: z.number().nullable(),
  }),
  spec: studySpecSchema,
  estimate: z.object({ sweeps: z.int(), coreSeconds: z.number() }).describe("Made at submission"),
});
export type StudyItem = z.infer<typeof studyItemSchema>;

export const studyDocumentSchema = studyItemSchema.extend({
  request: requestSchema,
  warnings: z.array(warningSchema).describe("Its own, and those of the sweeps behind its rows"),
  pins: pinsSchema,
  provenance: provenanceSchema,
});
export type StudyDocument = z.infer<typeof studyDocumentSchema>;

export const studyRowSchema = z.object({
  values: z.record(z.string(), z.unknown()).describe("The value of each varied path"),
  detector: z.string(),
  separation: z.number().describe("λ/D"),
  angleDeg: z.number(),
  separationMas: z.number().optional().describe("Where the sweep has a telescope"),
  sweepId: z.string().nullable().describe("The sweep at the solution, or else that came closest"),
  fluxRatio: z.number().nullable().optional().describe("Without solve: the held-out limit"),
  solution: z.number().nullable().optional().describe("With solve: the value that gives the limit"),
  low: z.number().nullable().describe("The 95% interval of either; null where it is open"),
  high: z.number().nullable(),
  reason: z
    .string()
    .nullable()
    .describe(
      "Why there is none: always-reached, never-reached, outside-dark-hole, too-many-sweeps, sweep-failed, or a limit's reason",
    ),
  reachedWhen: z
    .enum(["at-least", "at-most"])
    .nullable()
    .optional()
    .describe("With solve: the side of the solution on which the limit is reached"),
  heldOut: z
    .boolean()
    .describe("False where there are too few datasets to hold any out: the best limit stands in"),
  target: z.string().optional().describe("With targets: the name of this row's"),
  elapsedHours: z
    .number()
    .nullable()
    .optional()
    .describe("In a visit: its length, with the reference star and the slews"),
  elapsedLow: z.number().nullable().optional().describe("Over the solution's interval"),
  elapsedHigh: z.number().nullable().optional(),
  fiveSigma: limitSchema.shape.fiveSigma.describe("The 5σ limit: with solve, at the solution"),
  assumes: limitSchema.shape.assumes,
  labels: z
    .record(z.string(), z.string())
    .optional()
    .describe("For varied modes that are not Zernikes: their names, by path"),
  limitedBy: z
    .string()
    .optional()
    .describe(
      "With never-reached, for a fixed filter in a visit: the source of noise that sets the floor",
    ),
});
export type StudyRow = z.infer<typeof studyRowSchema>;

export const studyResultsSchema = z.object({
  final: z.boolean().describe("Until then rows are added, and solutions may move a little"),
  items: z.array(studyRowSchema),
  curve: z
    .array(studyRowSchema)
    .optional()
    .describe(
      "With targets: the contrast curve on which they are drawn, and the values it assumes",
    ),
});
export type StudyResults = z.infer<typeof studyResultsSchema>;

/** All that repeats a study. `fluxfloor run` accepts it in place of one. */
export const studyManifestSchema = z.object({
  manifestVersion: z.literal(1),
  studyId: z.string(),
  study: studySpecSchema,
  pins: pinsSchema,
  ...provenanceSchema.shape,
});
export type StudyManifest = z.infer<typeof studyManifestSchema>;
