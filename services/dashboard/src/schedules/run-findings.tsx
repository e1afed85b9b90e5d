import type { MovedCell, Run } from "@fluxfloor/contracts";
import {
  formatChange,
  formatCount,
  formatFlux,
  formatLimit,
  formatPosition,
  formatTime,
} from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { DataTable } from "../controls/data-table.tsx";

const MOST_CELLS = 20;

const TESTS = { tolerance: "beyond the tolerance", statistical: "beyond chance" };

export function summaryOf({ error, moved, test }: Run): string {
  if (error || !test) return error ?? "–";
  if (moved.length === 0) return `No limit moved ${TESTS[test]}`;
  return `${formatCount(moved.length)} ${moved.length === 1 ? "limit" : "limits"} moved ${TESTS[test]}`;
}

/** A limit that has appeared or gone counts as the largest move. */
function sizeOf({ change }: MovedCell): number {
  return change === null ? Number.MAX_VALUE : Math.abs(Math.log1p(change));
}

function limitText(fluxRatio: number | null, reason: MovedCell["currentReason"]): string {
  return reason ? formatLimit({ fluxRatio, reason }) : formatFlux(fluxRatio, 3);
}

/** Which cells of one run moved, by how much, and what differs from the baseline. */
export function RunFindings({ run }: { run: Run }): ReactNode {
  const largest = run.moved.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MOST_CELLS);
  return (
    <section className="card">
      <h2>
        The run of {formatTime(run.createdAt)}: {run.verdict}
      </h2>
      <p>
        {summaryOf(run)}.
        {largest.length < run.moved.length && ` These are the ${MOST_CELLS} that moved most.`}
      </p>
      {largest.length > 0 && (
        <DataTable
          label="Limits that moved"
          columns={["Detector", "Position", "Cutoff", "Baseline", "This run", "Change"]}
          rows={largest.map((cell) => [
            cell.detector,
            formatPosition(cell),
            cell.cutoff ?? "–",
            limitText(cell.baseline, cell.baselineReason),
            limitText(cell.current, cell.currentReason),
            formatChange(cell.change),
          ])}
        />
      )}
      <DataTable
        label="Differences from the baseline"
        columns={["What differs", "Baseline", "This run"]}
        rows={run.differences.map(({ what, baseline, current }) => [what, baseline, current])}
        empty="Its instrument, version, BLAS and sweep are those of the baseline."
      />
    </section>
  );
}
