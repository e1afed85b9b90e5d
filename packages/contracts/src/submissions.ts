// Sweeps, studies and observations have one life: submit, list, wait, cancel, fail and delete.
import type { Findings } from "./findings.ts";
import type { ObservationDocument } from "./observation.ts";
import type { SweepDocument, SweepItem } from "./resources.ts";
import type { LimitsDocument } from "./results.ts";
import type { StudyDocument, StudyItem, StudyResults } from "./study.ts";

/** For each kind: its document, its item in a list, and its results. */
export interface Submissions {
  sweep: { document: SweepDocument; item: SweepItem; results: LimitsDocument };
  study: { document: StudyDocument; item: StudyItem; results: StudyResults };
  observation: { document: ObservationDocument; item: ObservationDocument; results: Findings };
}
export type SubmissionKind = keyof Submissions;

/** The plural of each kind, which is also its route under /v1. */
export const COLLECTIONS = {
  sweep: "sweeps",
  study: "studies",
  observation: "observations",
} as const satisfies Record<SubmissionKind, string>;
