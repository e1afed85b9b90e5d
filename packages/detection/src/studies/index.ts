export { advanceCombination } from "./advance.ts";
export { combinationCount } from "./combinations.ts";
export { curveIndexOf } from "./contrast-curve.ts";
export { expandStudy } from "./expand.ts";
export { checkStudySize, planStudy, type StudyPlan, studyWarnings } from "./plan.ts";
export type { EndedSweep, Failure } from "./rows.ts";
