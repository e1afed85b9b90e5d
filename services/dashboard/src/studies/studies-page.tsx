import type { StudyItem } from "@fluxfloor/contracts";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { STUDY } from "../submissions/kinds.ts";
import { type Columns, SubmissionList } from "../submissions/submission-list.tsx";
import { StudyProgress } from "./study-progress.tsx";

export const STUDY_COLUMNS: Columns<StudyItem> = {
  Varies: ({ spec }) => Object.keys(spec.vary).join(", ") || "–",
  "Solves for": ({ spec }) => spec.solve?.for ?? "–",
  Sweeps: (study) => <StudyProgress study={study} />,
  Submitted: ({ createdAt }) => formatTime(createdAt),
};

export function StudiesPage(): ReactNode {
  return (
    <>
      <Heading title="Studies">
        <a className="button primary" href={hrefOf(["studies", "new"])}>
          New study
        </a>
      </Heading>
      <SubmissionList
        kind={STUDY}
        columns={STUDY_COLUMNS}
        empty="There are no studies yet. A study varies a field of a sweep, or solves for an exposure time or a tolerance."
      />
    </>
  );
}
