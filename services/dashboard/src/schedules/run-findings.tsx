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
const ABSENT = "not in the sweep";

const TESTS = { tolerance: "beyond the tolerance", statistical: "beyond chance" };

function limitCount({ length }: MovedCell[]): string {
  return `${formatCount(length)} ${length === 1 ? "limit" : "limits"}`;
}

/** What a run found, without a full stop. */
export function summaryOf({ error, moved, test, verdict, baselineSweepId }: Run): string {
  if (error) return error.replace(/\.$/, "");
  if (!test && verdict === "pending") return "–";
  if (!test)
    return baselineSweepId ? "No limit in common with the baseline" : "The first run to complete";
  const [changed, gone, added] = [undefined, "current", "baseline"].map((from) =>
    moved.filter(({ absentFrom }) => absentFrom === from),
  );
  const findings = [
    changed.length > 0 && `${limitCount(changed)} moved ${TESTS[test]}`,
    gone.length > 0 && `${limitCount(gone)} of the baseline missing`,
    added.length > 0 && `${limitCount(added)} that the baseline lacks`,
  ];
  return findings.filter(Boolean).join("; ") || `No limit moved ${TESTS[test]}`;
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
      <p className={run.verdict === "failed" ? "notice error" : undefined}>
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
            cell.absentFrom === "baseline" ? ABSENT : limitText(cell.baseline, cell.baselineReason),
            cell.absentFrom === "current" ? ABSENT : limitText(cell.current, cell.currentReason),
            formatChange(cell.change),
          ])}
        />
      )}
      {run.baselineSweepId && (
        <DataTable
          label="Differences from the baseline"
          columns={["What differs", "Baseline", "This run"]}
          rows={run.differences.map(({ what, baseline, current }) => [what, baseline, current])}
          empty="Its instrument, version, BLAS and sweep are those of the baseline."
        />
      )}
    </section>
  );
}
