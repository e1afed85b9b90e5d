import { isFinished, type StudyItem } from "@fluxfloor/contracts";
import { formatDuration } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { DeleteButton } from "../controls/delete-button.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";

export function studyTitle({ name, id }: StudyItem): string {
  return name ?? `Study ${id.slice(0, 8)}`;
}

/** Its count of sweeps leads to their list. */
export function StudyProgress({ study }: { study: StudyItem }): ReactNode {
  const { id, status, spec, progress } = study;
  const { sweepsDone, sweepsTotal, etaSeconds } = progress;
  const total = status === "completed" ? "" : ` of ${spec.solve ? "about " : ""}${sweepsTotal}`;
  return (
    <span className="progress">
      {!isFinished(status) && (
        <progress
          aria-label={`Progress of ${studyTitle(study)}`}
          max={sweepsTotal}
          value={sweepsDone}
        />
      )}
      <a href={hrefOf(["sweeps"], { study: id })}>{`${sweepsDone}${total} sweeps`}</a>
      {Boolean(etaSeconds) && `${formatDuration(etaSeconds ?? 0)} left`}
    </span>
  );
}

interface StudyActionsProps {
  study: StudyItem;
  onCancelled(): void;
  onDeleted(): void;
}

export function StudyActions({ study, onCancelled, onDeleted }: StudyActionsProps): ReactNode {
  const { problem, run } = useAction();
  const [{ id }, title] = [study, studyTitle(study)];
  return (
    <>
      <a
        className="button"
        href={hrefOf(["studies", "new"], { from: id })}
        aria-label={`Run again: ${title}`}
      >
        Run again
      </a>
      {isFinished(study.status) ? (
        <DeleteButton
          name={title}
          along="all its sweeps"
          remove={(client) => client.deleteStudy(id).then(onDeleted)}
        />
      ) : (
        <button
          type="button"
          aria-label={`Cancel ${title}`}
          onClick={() => run((client) => client.cancelStudy(id).then(onCancelled))}
        >
          Cancel
        </button>
      )}
      <ErrorNotice message={problem?.detail} />
    </>
  );
}
