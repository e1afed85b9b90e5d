import { z } from "zod";
import { positionSchema } from "./instrument.ts";
import { bestSchema } from "./results.ts";

export const imageSchema = z.object({
  height: z.int(),
  width: z.int(),
  center: z.array(z.number()).describe("The star's row and column, from 0"),
  pixelsPerLambdaD: z.number(),
  values: z.array(z.number().nullable()).describe("Row by row; null where there is no value"),
});
export type Image = z.infer<typeof imageSchema>;

/** A number in a query string. An empty one is an error, not 0. */
export const queryNumber = z.preprocess(
  (text) =>
    typeof text === "string" && text.trim() !== "" ? Number(text.replaceAll("−", "-")) : text,
  z.number({ error: "must be a number." }),
);
export const queryCount = queryNumber.pipe(z.int().min(0));

const detector = z.string().describe("A projection detector's name");
const dataset = queryCount.default(0).describe("The dataset whose first frame is shown");

export const spectrumSchema = z.object({
  detector: z.string(),
  rank: z.int(),
  singularValues: z.array(z.number()).describe("Those above 1e-6 of the first, in contrast units"),
  modes: z.array(imageSchema),
});
export type Spectrum = z.infer<typeof spectrumSchema>;

export const exampleFramesSchema = positionSchema.extend({
  fluxRatio: z.number(),
  nominal: imageSchema,
  aberrated: imageSchema,
  withCompanion: imageSchema,
});
export type ExampleFrames = z.infer<typeof exampleFramesSchema>;

const predictionSchema = z.object({
  prediction: imageSchema,
  difference: imageSchema.describe("The true error less the prediction"),
  overlap: z.number().describe("Their normalised inner product over the dark hole"),
});
export const responseCheckSchema = z.object({
  rmsNm: z.number().describe("This frame's wavefront error, piston included"),
  totalRmsNm: z.number().describe("The same without piston"),
  actual: imageSchema,
  linear: predictionSchema,
  quadratic: predictionSchema,
});
export type ResponseCheck = z.infer<typeof responseCheckSchema>;

const regimePointSchema = z.object({
  rmsNm: z.number().describe("With piston"),
  totalRmsNm: z.number().describe("Without piston"),
  quadraticShare: z.number().describe("The share of dark-hole pixels where |C·z| > |2E|"),
});
export const regimeSchema = regimePointSchema.extend({
  regime: z.enum(["linear", "quadratic"]),
  halfRmsNm: z.number().nullable().describe("The rmsNm at which the share is half"),
  halfTotalRmsNm: z.number().nullable().describe("The same without piston"),
  curve: z.array(regimePointSchema),
});
export type Regime = z.infer<typeof regimeSchema>;

export const rawContrastSchema = z.object({
  items: z.array(
    z.object({
      separation: z.number().describe("λ/D"),
      contrast: z
        .number()
        .nullable()
        .describe("The mean starlight there with the sweep's wavefront error ÷ the star's peak"),
      nominal: z.number().nullable().describe("The same with no wavefront error"),
    }),
  ),
});
export type RawContrast = z.infer<typeof rawContrastSchema>;

const subspaceSchema = z.enum(["removed", "kept"]);
export const anglesSchema = z.object({
  subspace: subspaceSchema,
  secondSubspace: subspaceSchema,
  dimensions: z.array(z.int()).describe("Of the first subspace and the second"),
  anglesDeg: z.array(z.number()).describe("Rising"),
});
export type Angles = z.infer<typeof anglesSchema>;

export const sensitivityMapSchema = z.object({
  detector: z.string(),
  items: z.array(bestSchema),
  fluxRatio: imageSchema.describe("The best limit, interpolated in separation and angle"),
  cutoff: imageSchema.describe("That of the nearest position"),
  heldOutFluxRatio: imageSchema,
});
export type SensitivityMap = z.infer<typeof sensitivityMapSchema>;

/** The query of each analysis that a worker computes, by its step in the route. */
export const ANALYSIS_QUERIES = {
  spectrum: z.strictObject({
    detector,
    count: queryCount.pipe(z.int().max(100)).default(10).describe("How many modes to show"),
  }),
  frames: z.strictObject({
    separation: queryNumber.optional().describe("Default: the first companion's"),
    angleDeg: queryNumber.optional(),
    fluxRatio: queryNumber
      .pipe(z.number().min(0).max(1))
      .optional()
      .describe("Default: as bright as the brightest speckle"),
    dataset,
  }),
  "response-check": z.strictObject({ dataset }),
  simulation: z.strictObject({
    fluxRatio: queryNumber
      .pipe(z.number().min(0).max(1))
      .default(0)
      .describe("Of each of the sweep's companions. Default: there is none"),
    dataset,
  }),
  regime: z.strictObject({}),
  "raw-contrast": z.strictObject({}),
  budget: z.strictObject({
    detector: z.string().optional().describe("Default: every fixed filter"),
  }),
  "noise-floor": z.strictObject({
    detector: z.string().optional().describe("Needed where the sweep has several fixed filters"),
  }),
  angles: z.strictObject({
    first: detector,
    second: detector,
    firstCutoff: queryCount,
    secondCutoff: queryCount,
    subspace: subspaceSchema.default("removed"),
    secondSubspace: subspaceSchema.optional().describe("Default: the same as the first's"),
  }),
  projection: z.strictObject({
    detector,
    cutoff: queryCount,
    format: z.enum(["fits", "npy"]).default("fits"),
  }),
};
export type AnalysisKind = keyof typeof ANALYSIS_QUERIES;
export type AnalysisQuery<K extends AnalysisKind> = z.infer<(typeof ANALYSIS_QUERIES)[K]>;
export type AnalysisRequest = {
  [K in AnalysisKind]: { kind: K; query: AnalysisQuery<K> };
}[AnalysisKind];
