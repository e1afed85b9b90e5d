import type { Client } from "@fluxfloor/client";
import { isFinished, type SweepItem } from "@fluxfloor/contracts";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { remember, useAddress } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { SearchBox } from "../controls/search-box.tsx";
import { useResource } from "../server/use-resource.ts";
import { SWEEP, titleOf } from "../submissions/kinds.ts";
import { Comparison, type Pair, type Side } from "./comparison.tsx";

async function loadOne(client: Client, id: string): Promise<Side> {
  const sweep = await client.getSweep(id);
  const [results, points] = await Promise.all([client.getLimits(id), client.getContrastCurve(id)]);
  return { sweep, results, points };
}

function LoadedPair({ a, b }: { a: string; b: string }): ReactNode {
  const pair = useResource<Pair>(
    [a, b],
    (client) => Promise.all([loadOne(client, a), loadOne(client, b)]),
    {
      every: (both) => (both.every(({ sweep }) => isFinished(sweep.status)) ? undefined : 3000),
    },
  );
  return <Loaded resource={pair}>{(data) => <Comparison pair={data} />}</Loaded>;
}

const OFFERED = 100;

/** The newest sweeps that match, alone and in studies, after those that are chosen already. */
async function loadChoices(client: Client, search: string, chosen: string[]): Promise<SweepItem[]> {
  const lists = await Promise.all([
    ...chosen.filter(Boolean).map((id) => client.listSweeps({ search: id })),
    client.listSweeps({ search, limit: OFFERED }),
    client.listSweeps({ search, limit: OFFERED, study: "any" }),
  ]);
  return [...new Map(lists.flatMap(({ items }) => items).map((item) => [item.id, item])).values()];
}

export function ComparePage(): ReactNode {
  const { query } = useAddress();
  const [a, b, search] = ["a", "b", "search"].map((key) => query.get(key) ?? "");
  const choices = useResource([], (client) => loadChoices(client, search, [a, b]), {
    version: search,
  });
  const options: [string, string][] = [
    ["", "choose a sweep"],
    ...(choices.data ?? []).map((sweep): [string, string] => [
      sweep.id,
      `${titleOf(SWEEP, sweep)}${sweep.studyId ? ", in a study" : ""} · ${formatTime(sweep.createdAt)} · ${sweep.id.slice(0, 4)}`,
    ]),
  ];
  return (
    <>
      <Heading title="Compare two sweeps" />
      <div className="fields">
        <SearchBox
          search={search}
          hint={`The lists offer the newest ${OFFERED} matches, and as many from studies.`}
        />
        <Choice
          label="Sweep A"
          value={a}
          options={options}
          onChange={(id) => remember({ a: id })}
          wide
        />
        <Choice
          label="Sweep B"
          value={b}
          options={options}
          onChange={(id) => remember({ b: id })}
          wide
        />
      </div>
      {a && b ? (
        <LoadedPair a={a} b={b} />
      ) : (
        <p className="empty">Choose two sweeps. Their detectors are matched by name.</p>
      )}
    </>
  );
}
