export { advanceCombination } from "./advance.ts";
export { combinationCount } from "./combinations.ts";
export { CURVE } from "./contrast-curve.ts";
export { expandStudy } from "./expand.ts";
export { forecastsOf } from "./forecast.ts";
export { checkStudySize, planStudy, type StudyPlan, studyWarnings } from "./plan.ts";
export type { EndedSweep, Failure } from "./rows.ts";
