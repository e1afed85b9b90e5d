import { isFinished, type Page, type StudyItem, type SweepStatus } from "@fluxfloor/contracts";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf, useAddress } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable } from "../controls/data-table.tsx";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { type Resource, useResource } from "../server/use-resource.ts";
import { StudyActions, StudyProgress, studyTitle } from "./study-parts.tsx";

interface Filter {
  search?: string;
  status?: SweepStatus;
}

function useStudies(query: Filter & { cursor?: string; limit: number }): Resource<Page<StudyItem>> {
  return useResource([query], (client) => client.listStudies(query), {
    every: ({ items }) => (items.every(({ status }) => isFinished(status)) ? 3000 : 1000),
  });
}

function StudyTable({ items, reload }: { items: StudyItem[]; reload(): void }): ReactNode {
  return (
    <DataTable
      label="Studies"
      columns={["Study", "Status", "Varies", "Solves for", "Sweeps", "Submitted", "Actions"]}
      keys={items.map(({ id }) => id)}
      rows={items.map((study) => [
        <a key="name" href={hrefOf(["studies", study.id])}>
          {studyTitle(study)}
        </a>,
        <Badge key="status" state={study.status} />,
        Object.keys(study.spec.vary).join(", ") || "–",
        study.spec.solve?.for ?? "–",
        <StudyProgress key="progress" study={study} />,
        formatTime(study.createdAt),
        <div key="actions" className="actions">
          <StudyActions study={study} onCancelled={reload} onDeleted={reload} />
        </div>,
      ])}
      empty="There are no studies yet. A study varies a field of a sweep, or solves for an exposure time or a tolerance."
    />
  );
}

/** For the list of sweeps: the newest studies, each in place of its own sweeps. */
export function FoldedStudies(filter: Filter): ReactNode {
  const { data, reload } = useStudies({ ...filter, limit: 3 });
  if (!data?.items.length) return null;
  return (
    <div className="card">
      <StudyTable items={data.items} reload={reload} />
      {data.nextCursor && <a href={hrefOf(["studies"])}>All studies</a>}
    </div>
  );
}

export function StudiesPage(): ReactNode {
  const cursor = useAddress().query.get("cursor") || undefined;
  const studies = useStudies({ cursor, limit: 25 });
  return (
    <>
      <Heading title="Studies">
        <a className="button primary" href={hrefOf(["studies", "new"])}>
          New study
        </a>
      </Heading>
      <Loaded resource={studies}>
        {({ items, nextCursor }) => (
          <div className="card">
            <StudyTable items={items} reload={studies.reload} />
            <p className="actions">
              {cursor && <a href={hrefOf(["studies"])}>Newest studies</a>}
              {nextCursor && (
                <a href={hrefOf(["studies"], { cursor: nextCursor })}>Older studies</a>
              )}
            </p>
          </div>
        )}
      </Loaded>
    </>
  );
}
