import type { ScheduleDocument } from "@fluxfloor/contracts";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable } from "../controls/data-table.tsx";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";

function rowOf({
  name,
  lastVerdict,
  cron,
  timezone,
  nextRunAt,
  sweep,
}: ScheduleDocument): ReactNode[] {
  return [
    <a key="name" href={hrefOf(["schedules", name])}>
      {name}
    </a>,
    lastVerdict ? <Badge key="verdict" state={lastVerdict} /> : "not run yet",
    <span key="cron">
      <code>{cron}</code> in {timezone}
    </span>,
    nextRunAt ? formatTime(nextRunAt) : "–",
    sweep.instrument,
  ];
}

export function SchedulesPage(): ReactNode {
  const schedules = useResource([], (client) => client.listSchedules(), { every: () => 3000 });
  return (
    <>
      <Heading title="Schedules">
        <a className="button primary" href={hrefOf(["new"], { schedule: "new" })}>
          New schedule
        </a>
      </Heading>
      <p className="hint">
        A schedule runs a sweep by the clock, on the instrument's newest version, and compares its
        limits with a baseline.
      </p>
      <div className="card">
        <Loaded resource={schedules}>
          {(items) => (
            <DataTable
              label="Schedules"
              columns={["Name", "Last verdict", "When", "Next run", "Instrument"]}
              rows={items.map(rowOf)}
              empty="There are no schedules yet."
            />
          )}
        </Loaded>
      </div>
    </>
  );
}
