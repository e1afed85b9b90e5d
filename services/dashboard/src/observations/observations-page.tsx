import type { ObservationDocument } from "@fluxfloor/contracts";
import { describeCandidate, describeFrames, SIGNIFICANT } from "@fluxfloor/report/findings";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { OBSERVATION } from "../submissions/kinds.ts";
import { type Columns, SubmissionList } from "../submissions/submission-list.tsx";

function bestText({ status, best }: ObservationDocument): string {
  if (status !== "completed") return "–";
  return best && best.searchPValue < SIGNIFICANT ? describeCandidate(best) : "none significant";
}

const COLUMNS: Columns<ObservationDocument> = {
  "Best candidate": bestText,
  Frames: describeFrames,
  Submitted: ({ createdAt }) => formatTime(createdAt),
};

export function ObservationsPage(): ReactNode {
  return (
    <>
      <Heading title="Observations">
        <a className="button primary" href={hrefOf(OBSERVATION.form)}>
          New observation
        </a>
      </Heading>
      <SubmissionList
        kind={OBSERVATION}
        columns={COLUMNS}
        empty="There are no observations yet. One finds the companions in your own frames, and the limits that those frames support."
      />
    </>
  );
}
