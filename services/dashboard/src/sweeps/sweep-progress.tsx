import { isFinished, type SweepItem } from "@fluxfloor/contracts";
import { describeEstimate } from "@fluxfloor/report/effort";
import { formatCount, formatDuration } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { SWEEP, titleOf } from "../submissions/kinds.ts";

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
        aria-label={`Progress of ${titleOf(SWEEP, sweep)}`}
        max={datasetsTotal}
        value={status === "preparing" ? undefined : datasetsDone}
      />
      {done}
      {left && `, ${left}`}
    </span>
  );
}
