import { isFinished, type StudyItem } from "@fluxfloor/contracts";
import { formatDuration } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { STUDY, titleOf } from "../submissions/kinds.ts";

/** Its count of sweeps leads to their list. */
export function StudyProgress({ study }: { study: StudyItem }): ReactNode {
  const { id, status, spec, progress } = study;
  const { sweepsDone, sweepsTotal, etaSeconds } = progress;
  const total = status === "completed" ? "" : ` of ${spec.solve ? "about " : ""}${sweepsTotal}`;
  return (
    <span className="progress">
      {!isFinished(status) && (
        <progress
          aria-label={`Progress of ${titleOf(STUDY, study)}`}
          max={sweepsTotal}
          value={sweepsDone}
        />
      )}
      <a href={hrefOf(["sweeps"], { study: id })}>{`${sweepsDone}${total} sweeps`}</a>
      {Boolean(etaSeconds) && `${formatDuration(etaSeconds ?? 0)} left`}
    </span>
  );
}
