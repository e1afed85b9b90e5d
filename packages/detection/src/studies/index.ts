export { advanceCombination, type EndedSweep, type Failure } from "./advance.ts";
export { combinationCount, expandStudy } from "./expand.ts";
export { checkStudySize, planStudy, type StudyPlan, studyWarnings } from "./plan.ts";
