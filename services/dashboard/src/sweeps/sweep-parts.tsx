import { isFinished, type SweepItem } from "@fluxfloor/contracts";
import { describeEstimate } from "@fluxfloor/report/effort";
import { formatCount, formatDuration } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";

export function titleOf({ name, id }: SweepItem): string {
  return name ?? `Sweep ${id.slice(0, 8)}`;
}

export function Progress({ sweep }: { sweep: SweepItem }): ReactNode {
  const { status, progress, seconds } = sweep;
  const { datasetsDone, datasetsTotal, etaSeconds } = progress;
  if (status === "completed") {
    const took = formatDuration((seconds.prepare ?? 0) + (seconds.simulate ?? 0));
    return `${formatCount(datasetsDone)} datasets in ${took}`;
  }
  const done = `${formatCount(datasetsDone)} of ${formatCount(datasetsTotal)} datasets`;
  if (isFinished(status)) return done;
  const left = etaSeconds === null ? describeEstimate(sweep) : `${formatDuration(etaSeconds)} left`;
  return (
    <span className="progress">
      <progress
        aria-label={`Progress of ${titleOf(sweep)}`}
        max={datasetsTotal}
        value={status === "preparing" ? undefined : datasetsDone}
      />
      {done}
      {left && `, ${left}`}
    </span>
  );
}

interface SweepActionsProps {
  sweep: SweepItem;
  onCancelled(): void;
  onDeleted(): void;
}

export function SweepActions({ sweep, onCancelled, onDeleted }: SweepActionsProps): ReactNode {
  const { problem, run } = useAction();
  const title = titleOf(sweep);
  const cancel = (): Promise<void> =>
    run((client) => client.cancelSweep(sweep.id).then(onCancelled));
  const remove = (): void => {
    if (!confirm(`Delete ${title} and all its results?`)) return;
    void run((client) => client.deleteSweep(sweep.id).then(onDeleted));
  };
  return (
    <>
      <a
        className="button"
        href={hrefOf(["new"], { from: sweep.id })}
        aria-label={`Run again: ${title}`}
      >
        Run again
      </a>
      {sweep.studyId ? (
        <a className="button" href={hrefOf(["studies", sweep.studyId])}>
          Its study
        </a>
      ) : isFinished(sweep.status) ? (
        <button key="delete" type="button" aria-label={`Delete ${title}`} onClick={remove}>
          Delete
        </button>
      ) : (
        <button key="cancel" type="button" aria-label={`Cancel ${title}`} onClick={cancel}>
          Cancel
        </button>
      )}
      <ErrorNotice message={problem?.detail} />
    </>
  );
}
