import type { Position, Run, ScheduleDocument } from "@fluxfloor/contracts";
import { historyFigure } from "@fluxfloor/report";
import { formatNumber, formatTime } from "@fluxfloor/report/numbers";
import { type ReactNode, useEffect, useMemo } from "react";
import { goTo, hrefOf, remember, useAddress } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable } from "../controls/data-table.tsx";
import { Figures } from "../controls/figure-view.tsx";
import { Heading } from "../controls/heading.tsx";
import { ErrorNotice, Loaded } from "../controls/notices.tsx";
import { PositionChoice, usePosition } from "../controls/position-choice.tsx";
import { useAction } from "../server/use-action.ts";
import { useResource } from "../server/use-resource.ts";
import { RunFindings, summaryOf } from "./run-findings.tsx";

const RUNS_SHOWN = 100;

function History({
  name,
  runs,
  positions,
}: {
  name: string;
  runs: Run[];
  positions: Position[];
}): ReactNode {
  const position = usePosition(positions);
  const figure = useMemo(() => historyFigure(name, runs, position), [name, runs, position]);
  return (
    <>
      <div className="fields">
        <PositionChoice positions={positions} />
      </div>
      <Figures figures={figure} />
    </>
  );
}

/** A run whose sweep was refused has no id. */
function keyOf({ sweepId, createdAt }: Run): string {
  return sweepId ?? createdAt;
}

interface RunsProps {
  schedule: ScheduleDocument;
  runs: Run[];
  accept(run: Run): void;
}

function Runs({ schedule, runs, accept }: RunsProps): ReactNode {
  const wanted = useAddress().query.get("run");
  const judged = runs.filter(({ verdict }) => verdict !== "pending");
  const shown = judged.find((run) => keyOf(run) === wanted) ?? judged[0];
  const positions = runs.find(({ best }) => best.length > 0)?.best;
  const rowOf = (run: Run): ReactNode[] => {
    const { baselineSweepId, verdict } = run;
    const sweepId = run.sweepDeleted ? null : run.sweepId;
    const time = formatTime(run.createdAt);
    const isBaseline = sweepId !== null && sweepId === schedule.baselineSweepId;
    return [
      sweepId ? (
        <a key="time" href={hrefOf(["sweeps", sweepId])}>
          {time}
        </a>
      ) : (
        `${time}${run.sweepDeleted ? " (its sweep was deleted)" : ""}`
      ),
      <Badge key="verdict" state={verdict} />,
      run.trigger,
      <span key="finding">
        {isBaseline && <strong>The present baseline. </strong>}
        {summaryOf(run)}
      </span>,
      <div key="actions" className="actions">
        {verdict !== "pending" && (
          <button
            type="button"
            aria-pressed={run === shown}
            onClick={() => remember({ run: keyOf(run) })}
          >
            Findings
          </button>
        )}
        {sweepId && baselineSweepId && !run.baselineDeleted && (
          <a className="button" href={hrefOf(["compare"], { a: baselineSweepId, b: sweepId })}>
            Compare
          </a>
        )}
        {sweepId && !isBaseline && run.best.length > 0 && (
          <button type="button" onClick={() => accept(run)}>
            Accept as baseline
          </button>
        )}
      </div>,
    ];
  };
  return (
    <>
      {positions && <History name={schedule.name} runs={runs} positions={positions} />}
      {shown && <RunFindings run={shown} />}
      <section className="card">
        <h2>Runs</h2>
        <DataTable
          label="Runs"
          columns={["Started", "Verdict", "Started by", "Finding", "Actions"]}
          rows={runs.map(rowOf)}
          keys={runs.map(keyOf)}
          empty="It has not run yet."
        />
      </section>
    </>
  );
}

export function SchedulePage({ name }: { name: string }): ReactNode {
  const runs = useResource([name], (client) => client.listRuns(name, { limit: RUNS_SHOWN }), {
    every: ({ items }) => (items[0]?.verdict === "pending" ? 1000 : 3000),
  });
  const schedule = useResource([name], (client) => client.getSchedule(name), {
    version: runs.data,
  });
  const { problem, run } = useAction();
  const starting = useAction();
  const start = (): Promise<void> =>
    starting.run(async (client) => {
      remember({ run: null });
      await client.runSchedule(name).finally(runs.reload);
    });
  const isPending = runs.data?.items[0]?.verdict === "pending";
  // The refusal "A run is in progress" holds only until that run ends.
  useEffect(() => {
    if (!isPending && starting.problem?.code === "conflict") starting.clear();
  }, [isPending, starting]);
  const accept = ({ sweepId, createdAt, verdict }: Run): void => {
    const question = `Accept the run of ${formatTime(createdAt)} (${verdict}) as the baseline? Later runs will be compared with it.`;
    if (!sweepId || !confirm(question)) return;
    void run((client) =>
      client.acceptBaseline(name, sweepId).then(runs.reload).then(schedule.reload),
    );
  };
  const remove = (): void => {
    if (!confirm(`Delete the schedule ${name} and its verdicts?`)) return;
    void run((client) => client.deleteSchedule(name).then(() => goTo(["schedules"])));
  };
  return (
    <Loaded resource={schedule}>
      {(data) => (
        <>
          <Heading title={name}>
            <a className="button" href={hrefOf(["schedules", name, "edit"])}>
              Edit
            </a>
            <button type="button" onClick={remove}>
              Delete
            </button>
            <button type="button" className="primary" onClick={start}>
              Run now
            </button>
          </Heading>
          <p className="byline">
            {data.lastVerdict && <Badge state={data.lastVerdict} />}
            <span>
              <code>{data.cron}</code> in {data.timezone}
            </span>
            {data.nextRunAt && <span>next at {formatTime(data.nextRunAt)}</span>}
            <span>{data.sweep.instrument}</span>
            <span>
              {data.sweep.seed === undefined
                ? "new seed each run"
                : `tolerance ${formatNumber(100 * data.tolerance)}%`}
            </span>
          </p>
          <ErrorNotice message={(problem ?? starting.problem)?.detail} />
          <Loaded resource={runs}>
            {({ items }) => <Runs schedule={data} runs={items} accept={accept} />}
          </Loaded>
        </>
      )}
    </Loaded>
  );
}
