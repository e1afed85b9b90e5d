import type { Position, Run, ScheduleDocument } from "@fluxfloor/contracts";
import { historyFigure } from "@fluxfloor/report";
import { formatNumber, formatTime } from "@fluxfloor/report/numbers";
import { type ReactNode, useMemo } from "react";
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

interface RunsProps {
  schedule: ScheduleDocument;
  runs: Run[];
  accept(sweepId: string): void;
}

function Runs({ schedule, runs, accept }: RunsProps): ReactNode {
  const wanted = useAddress().query.get("run");
  const judged = runs.filter(({ test }) => test !== null);
  const shown = judged.find(({ sweepId }) => sweepId === wanted) ?? judged[0];
  const positions = runs.find(({ best }) => best.length > 0)?.best;
  const rowOf = (run: Run): ReactNode[] => {
    const { sweepId, baselineSweepId, verdict } = run;
    const time = formatTime(run.createdAt);
    const isBaseline = sweepId !== null && sweepId === schedule.baselineSweepId;
    return [
      sweepId ? (
        <a key="time" href={hrefOf(["sweeps", sweepId])}>
          {time}
        </a>
      ) : (
        time
      ),
      <Badge key="verdict" state={verdict} />,
      run.trigger,
      isBaseline ? <strong key="finding">The present baseline</strong> : summaryOf(run),
      <div key="actions" className="actions">
        {run.test && (
          <>
            <button
              type="button"
              aria-pressed={run === shown}
              onClick={() => remember({ run: sweepId })}
            >
              Findings
            </button>
            <a className="button" href={hrefOf(["compare"], { a: baselineSweepId, b: sweepId })}>
              Compare
            </a>
          </>
        )}
        {sweepId && !isBaseline && run.best.length > 0 && (
          <button type="button" onClick={() => accept(sweepId)}>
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
          keys={runs.map(({ sweepId, createdAt }) => sweepId ?? createdAt)}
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
    starting.run((client) => client.runSchedule(name).then(runs.reload));
  const accept = (sweepId: string): Promise<void> =>
    run((client) => client.acceptBaseline(name, sweepId).then(runs.reload).then(schedule.reload));
  const remove = (): void => {
    if (!confirm(`Delete the schedule ${name} and its verdicts?`)) return;
    void run((client) => client.deleteSchedule(name).then(() => goTo(["schedules"])));
  };
  return (
    <Loaded resource={schedule}>
      {(data) => (
        <>
          <Heading title={name}>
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
