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
  type ComplexArray,
  type FloatArray,
  type ImportOptions,
  type Instrument,
  type InstrumentSummary,
  importOptionsSchema,
  instrumentSummarySchema,
  type Position,
  positionSchema,
} from "./instrument.ts";
export { parseOrThrow } from "./parse.ts";
export {
  type Series,
  type SeriesOptions,
  type SeriesSummary,
  seriesOptionsSchema,
  seriesSummarySchema,
} from "./series.ts";
