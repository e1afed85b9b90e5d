import type { Submission, SubmissionKind } from "@fluxfloor/client";
import { isFinished, type SweepStatus } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { hrefOf, useAddress } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable } from "../controls/data-table.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { type Kind, titleOf } from "./kinds.ts";
import { SubmissionActions } from "./submission-actions.tsx";

/** The cells between a row's status and its actions, by their headings. */
export type Columns<Item> = Record<string, (item: Item) => ReactNode>;

interface ListProps<K extends SubmissionKind> {
  kind: Kind<K>;
  columns: Columns<Submission[K]["item"]>;
  filter?: { search?: string; status?: SweepStatus; study?: string };
  /** Shown where there are none. */
  empty?: string;
  /** Shows only this many of the newest, with a link to the rest, and nothing if there are none. */
  newest?: number;
}

export function SubmissionList<K extends SubmissionKind>(props: ListProps<K>): ReactNode {
  const { kind, columns, filter, empty, newest } = props;
  const { section } = kind;
  const cursor = useAddress().query.get("cursor") || undefined;
  const query = { ...filter, cursor, limit: newest ?? 25 };
  const page = useResource(
    [section, query],
    (client) => client.submissions[kind.name].list(query),
    {
      every: ({ items }) => (items.every(({ status }) => isFinished(status)) ? 3000 : 1000),
    },
  );
  if (newest && !page.data?.items.length) return null;
  const { reload } = page;
  const rowOf = (item: Submission[K]["item"]): ReactNode[] => [
    <a key="name" href={hrefOf([section, item.id])}>
      {titleOf(kind, item)}
    </a>,
    <Badge key="status" state={item.status} />,
    ...Object.values(columns).map((cell) => cell(item)),
    <div key="actions" className="actions">
      <SubmissionActions kind={kind} submission={item} onCancelled={reload} onDeleted={reload} />
    </div>,
  ];
  return (
    <Loaded resource={page}>
      {({ items, nextCursor }) => (
        <div className="card">
          <DataTable
            label={section[0].toUpperCase() + section.slice(1)}
            columns={[newest ? kind.noun : "Name", "Status", ...Object.keys(columns), "Actions"]}
            rows={items.map(rowOf)}
            keys={items.map(({ id }) => id)}
            empty={empty}
          />
          <p className="actions">
            {cursor && <a href={hrefOf([section], filter)}>Newest {section}</a>}
            {nextCursor && (
              <a href={hrefOf([section], newest ? {} : { ...filter, cursor: nextCursor })}>
                {newest ? "All" : "Older"} {section}
              </a>
            )}
          </p>
        </div>
      )}
    </Loaded>
  );
}
