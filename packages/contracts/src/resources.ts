import { z } from "zod";
import { derivedSchema } from "./derived.ts";
import { instrumentSummarySchema } from "./instrument.ts";
import { pinsSchema } from "./plan.ts";
import { bestSchema } from "./results.ts";
import { seriesSummarySchema } from "./series.ts";
import { specSchema } from "./sweep.ts";
import { warningSchema } from "./warnings.ts";

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export function pageSchema<S extends z.ZodType>(
  item: S,
): z.ZodObject<{ items: z.ZodArray<S>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

const version = {
  name: z.string(),
  digest: z.string().describe("Names this version, as name@digest"),
  createdAt: z.string().nullable().describe("Null for the built-in instrument"),
};

export const instrumentDocumentSchema = z.object({ ...version, ...instrumentSummarySchema.shape });
export type InstrumentDocument = z.infer<typeof instrumentDocumentSchema>;

export const seriesDocumentSchema = z.object({ ...version, ...seriesSummarySchema.shape });
export type SeriesDocument = z.infer<typeof seriesDocumentSchema>;

export const sweepStatusSchema = z.enum([
  "queued",
  "preparing",
  "running",
  "completed",
  "failed",
  "cancelled",
]);
export type SweepStatus = z.infer<typeof sweepStatusSchema>;

export function isFinished(status: SweepStatus): boolean {
  return status === "completed" || status === "failed" || status === "cancelled";
}

export const provenanceSchema = z.object({
  version: z.string().describe("Of the product that accepted the sweep"),
  numericalVersion: z.int(),
  blas: z.array(z.string()).describe("Each library and kernel that computed a batch"),
});
export type Provenance = z.infer<typeof provenanceSchema>;

/** What every kind of submission has. */
export const submissionSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  status: sweepStatusSchema,
  createdAt: z.string(),
  finishedAt: z.string().nullable(),
  error: z.object({ code: z.string(), message: z.string() }).nullable(),
});

export const requestSchema = z
  .record(z.string(), z.unknown())
  .nullable()
  .describe(
    "What was submitted, before defaults. Null for a study's sweeps, and up to version 0.2",
  );

/** A sweep as lists show it. */
export const sweepItemSchema = submissionSchema.extend({
  instrument: z.string(),
  studyId: z.string().nullable().describe("Of the study that ran it"),
  progress: z.object({
    datasetsDone: z.int(),
    datasetsTotal: z.int().describe("With a precision, as many as it is thought to need so far"),
    etaSeconds: z.number().nullable(),
  }),
  estimate: z
    .object({ coreSeconds: z.number().describe("From counts of operations, with nothing cached") })
    .nullable()
    .describe("Null for a sweep of version 0.1"),
  spec: specSchema,
  derived: derivedSchema,
  warnings: z.array(warningSchema),
  seconds: z.object({
    prepare: z.number().nullable(),
    simulate: z.number().nullable().describe("From the first batch's start to the final limits"),
  }),
  bestLimit: bestSchema
    .optional()
    .describe("Of all its detectors and positions, once it has completed with a limit"),
});
export type SweepItem = z.infer<typeof sweepItemSchema>;

export const sweepDocumentSchema = sweepItemSchema.omit({ bestLimit: true }).extend({
  request: requestSchema,
  pins: pinsSchema,
  provenance: provenanceSchema,
  ranks: z.array(z.int().nullable()).nullable().describe("Of each detector's response"),
  distinctRuns: z.int().nullable().describe("How many different datasets a drift series holds"),
  independentRuns: z.int().nullable().describe("How many of them share no row"),
  artifacts: z
    .object({ built: z.array(z.string()), reused: z.array(z.string()) })
    .describe("What preparing had to build, and what it found in the cache"),
});
export type SweepDocument = z.infer<typeof sweepDocumentSchema>;

/** All that repeats a run. `fluxfloor run` accepts it in place of a sweep. */
export const manifestSchema = z.object({
  manifestVersion: z.literal(1),
  sweepId: z.string(),
  sweep: specSchema,
  seed: z.int(),
  instrumentDigest: z.string(),
  pins: pinsSchema,
  ...provenanceSchema.shape,
});
export type Manifest = z.infer<typeof manifestSchema>;
