export {
  type Answer,
  answerData,
  answersOf,
  answerText,
  describeAnswer,
  notesOn,
} from "./answer.ts";
export { assumptionText } from "./assumptions.ts";
export {
  atPosition,
  cellKey,
  comparableBases,
  lowest,
  positionsOf,
  projectionsOf,
} from "./cells.ts";
export { type Table, tableOf, toCsv } from "./csv.ts";
export { describeDetector, describeNoise } from "./describe-kind.ts";
export { seriesStyle } from "./drawing/colours.ts";
export { drawContrastCurve } from "./drawing/contrast-curve.ts";
export { asProvisional, type Figure } from "./drawing/figure.ts";
export { standaloneSvg } from "./drawing/standalone.ts";
export { askedFacts, runFacts } from "./facts.ts";
export { bestLimitsFigure } from "./figures/best-limits.ts";
export { comparedCutoffsFigure } from "./figures/compared-cutoffs.ts";
export { darkHoleFigure, exampleFramesFigure, responseCheckFigure } from "./figures/frames.ts";
export { historyFigure } from "./figures/history.ts";
export { limitByCutoffFigures } from "./figures/limit-by-cutoff.ts";
export {
  comparedCurvesFigure,
  contrastCurveFigure,
  sensitivityMapFigure,
} from "./figures/positions.ts";
export { regimeFigure } from "./figures/regime.ts";
export { fileStem } from "./file-names.ts";
export {
  leadingLimit,
  loadAngles,
  loadDetectionTest,
  loadRateMap,
  loadSpectrum,
  tellingCutoff,
} from "./load-figures.ts";
export { observedCurveFigure, searchFigures } from "./observation/figures.ts";
export { buildObservationReport } from "./observation/report.ts";
export { describeQuestion, describeTarget } from "./question.ts";
export { formatQuoted, type Quoted, quoted } from "./quoted.ts";
export { buildReport, zipReport } from "./report/build-report.ts";
export type { ReportFile } from "./report/files.ts";
export { studyFigures } from "./studies/figures.ts";
export { buildStudyReport, studyFacts } from "./studies/report.ts";
export {
  bestBudgets,
  budgetedDetectors,
  budgetNote,
  budgetText,
  NO_BUDGET,
} from "./visit/budget.ts";
export { budgetFigure } from "./visit/budget-figure.ts";
export {
  describeNoiseFloor,
  hasFits,
  NOISE_FLOOR_NOTE,
  noiseFloorText,
} from "./visit/noise-floor.ts";
export { timelineFigure } from "./visit/timeline.ts";
