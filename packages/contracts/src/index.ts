export {
  ANALYSIS_QUERIES,
  type AnalysisKind,
  type AnalysisQuery,
  type AnalysisRequest,
  type Angles,
  anglesSchema,
  type ExampleFrames,
  exampleFramesSchema,
  type Image,
  imageSchema,
  queryCount,
  queryNumber,
  type Regime,
  type ResponseCheck,
  regimeSchema,
  responseCheckSchema,
  type SensitivityMap,
  type Spectrum,
  sensitivityMapSchema,
  spectrumSchema,
} from "./analyses.ts";
export { MOST_COMPANIONS } from "./companions.ts";
export { type Derived, deltaMagOf, inMas } from "./derived.ts";
export {
  type CovarianceDetector,
  type Detector,
  type DetectorInput,
  detectorSchema,
  type ProjectionDetector,
  type RawDetector,
  resolvedDetectorSchema,
} from "./detector.ts";
export {
  ERRORS,
  type ErrorCode,
  type FieldError,
  FluxfloorError,
  fieldErrors,
  fromProblem,
  hasCode,
  messageOf,
  type Problem,
  toProblem,
} from "./errors.ts";
export {
  type Band,
  bandOf,
  type ComplexArray,
  type FloatArray,
  type ImportOptions,
  type Instrument,
  type InstrumentSummary,
  importOptionsSchema,
  instrumentSummarySchema,
  type Position,
  positionSchema,
  withBand,
} from "./instrument.ts";
export { type FieldOutline, type KindOutline, outlineFields, outlineKinds } from "./kinds.ts";
export { BUILTIN_INSTRUMENT, labelSchema, nameSchema, parseReference } from "./names.ts";
export { type Noise, noiseSchema, type Photons, photonsSchema } from "./noise.ts";
export { parseOrThrow } from "./parse.ts";
export {
  DEFAULT_SWEEP_LIMITS,
  derivedOf,
  type Experiment,
  type Pins,
  type Plan,
  type Preparation,
  pinsSchema,
  requestOf,
  type SweepLimits,
  type Terms,
  type Warning,
  warningSchema,
} from "./plan.ts";
export { mapReferences, referencesOf } from "./references.ts";
export {
  type InstrumentDocument,
  instrumentDocumentSchema,
  isFinished,
  type Manifest,
  manifestSchema,
  type Page,
  type Provenance,
  pageSchema,
  provenanceSchema,
  type SeriesDocument,
  type SweepDocument,
  type SweepItem,
  type SweepStatus,
  seriesDocumentSchema,
  sweepDocumentSchema,
  sweepItemSchema,
  sweepStatusSchema,
} from "./resources.ts";
export {
  type Best,
  bestSchema,
  type Cell,
  type ContrastPoint,
  cellSchema,
  contrastPointSchema,
  type Limit,
  type LimitsDocument,
  limitSchema,
  limitsDocumentSchema,
  type Observation,
  observationSchema,
  type Rate,
  type Roc,
  rateSchema,
  rocSchema,
} from "./results.ts";
export {
  type MovedCell,
  movedCellSchema,
  type Run,
  runSchema,
  type Schedule,
  type ScheduleDocument,
  type ScheduleInput,
  scheduleDocumentSchema,
  scheduleSchema,
  type Verdict,
  verdictSchema,
} from "./schedule.ts";
export {
  type Series,
  type SeriesOptions,
  type SeriesSummary,
  seriesOptionsSchema,
  seriesSummarySchema,
} from "./series.ts";
export {
  type Spec,
  type Sweep,
  type SweepInput,
  specSchema,
  sweepSchema,
  type Target,
} from "./sweep.ts";
export { type Exposure, TELESCOPES, type Telescope, telescopeFieldsSchema } from "./telescope.ts";
