import { z } from "zod";
import { bestSchema, cellSchema, limitSchema } from "./results.ts";
import { sweepSchema, withPlainDefaults } from "./sweep.ts";

export const scheduleSchema = z.strictObject({
  cron: z.string().max(200).describe("Five fields, or six with seconds first"),
  timezone: z.string().max(100).default("UTC").describe("An IANA name, such as Europe/Paris"),
  sweep: sweepSchema.overwrite(withPlainDefaults),
  tolerance: z
    .number()
    .min(0)
    .max(100)
    .default(0.01)
    .describe("With a fixed seed, the share by which a limit may move"),
});
export type ScheduleInput = z.input<typeof scheduleSchema>;
export type Schedule = z.infer<typeof scheduleSchema>;

export const verdictSchema = z.enum(["pending", "baseline", "pass", "drift", "failed"]);
export type Verdict = z.infer<typeof verdictSchema>;

export const movedCellSchema = cellSchema.extend({
  baseline: z.number().nullable(),
  current: z.number().nullable(),
  change: z.number().nullable().describe("current ÷ baseline − 1; null where either is"),
  baselineReason: limitSchema.shape.reason.optional().describe("Why the baseline has no limit"),
  currentReason: limitSchema.shape.reason.optional().describe("Why this run has none"),
  absentFrom: z
    .enum(["baseline", "current"])
    .optional()
    .describe("The run that lacks this cell, because the schedule's sweep was changed"),
});
export type MovedCell = z.infer<typeof movedCellSchema>;

export const runSchema = z.object({
  sweepId: z.string().nullable().describe("Null where the sweep was refused"),
  verdict: verdictSchema,
  createdAt: z.string(),
  trigger: z.enum(["clock", "request"]),
  baselineSweepId: z.string().nullable(),
  test: z.enum(["tolerance", "statistical"]).nullable(),
  moved: z.array(movedCellSchema),
  differences: z
    .array(z.object({ what: z.string(), baseline: z.string(), current: z.string() }))
    .describe("What differs between the two runs: instrument, version, BLAS, sweep"),
  best: z.array(bestSchema).describe("This run's best limits"),
  error: z.string().nullable(),
  sweepDeleted: z.literal(true).optional().describe("The run's sweep has been deleted since"),
  baselineDeleted: z.literal(true).optional().describe("The sweep of `baselineSweepId` has"),
});
export type Run = z.infer<typeof runSchema>;

export const scheduleDocumentSchema = scheduleSchema.extend({
  name: z.string(),
  nextRunAt: z.string().nullable(),
  baselineSweepId: z.string().nullable(),
  lastVerdict: verdictSchema.nullable(),
});
export type ScheduleDocument = z.infer<typeof scheduleDocumentSchema>;
