import { isFinished, type ObservationDocument } from "@fluxfloor/contracts";
import { describeCandidate, describeFrames, SIGNIFICANT } from "@fluxfloor/report/findings";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf, useAddress } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable } from "../controls/data-table.tsx";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { ObservationActions, observationTitle } from "./observation-actions.tsx";
import { ObservationForm } from "./observation-form.tsx";

const COLUMNS = ["Name", "Status", "Best candidate", "Frames", "Submitted", "Actions"];

function bestText({ status, best }: ObservationDocument): string {
  if (status !== "completed") return "–";
  return best && best.searchPValue < SIGNIFICANT ? describeCandidate(best) : "none significant";
}

function rowOf(observation: ObservationDocument, reload: () => void): ReactNode[] {
  return [
    <a key="name" href={hrefOf(["observations", observation.id])}>
      {observationTitle(observation)}
    </a>,
    <Badge key="status" state={observation.status} />,
    bestText(observation),
    describeFrames(observation),
    formatTime(observation.createdAt),
    <ObservationActions
      key="actions"
      observation={observation}
      onCancelled={reload}
      onDeleted={reload}
    />,
  ];
}

export function ObservationsPage(): ReactNode {
  const cursor = useAddress().query.get("cursor") || undefined;
  const page = useResource([cursor], (client) => client.listObservations({ cursor, limit: 25 }), {
    every: ({ items }) => (items.every(({ status }) => isFinished(status)) ? 5000 : 1000),
  });
  return (
    <>
      <Heading title="Observations" />
      <Loaded resource={page}>
        {({ items, nextCursor }) => (
          <div className="card">
            <DataTable
              label="Observations"
              columns={COLUMNS}
              rows={items.map((observation) => rowOf(observation, page.reload))}
              keys={items.map(({ id }) => id)}
              empty="There are no observations yet. One finds the companions in your own frames, and the limits that those frames support."
            />
            <p className="actions">
              {cursor && <a href={hrefOf(["observations"])}>Newest observations</a>}
              {nextCursor && (
                <a href={hrefOf(["observations"], { cursor: nextCursor })}>Older observations</a>
              )}
            </p>
          </div>
        )}
      </Loaded>
      <ObservationForm />
    </>
  );
}
