import type { Client } from "@fluxfloor/client";
import { isFinished } from "@fluxfloor/contracts";
import { formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { remember, useAddress } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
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

export function ComparePage(): ReactNode {
  const { query } = useAddress();
  const [a, b] = [query.get("a") ?? "", query.get("b") ?? ""];
  const recent = useResource([], (client) => client.listSweeps({ limit: 100 })).data?.items ?? [];
  const options: [string, string][] = [
    ["", "choose a sweep"],
    ...recent.map((sweep): [string, string] => [
      sweep.id,
      `${titleOf(SWEEP, sweep)} · ${formatTime(sweep.createdAt)} · ${sweep.id.slice(0, 4)}`,
    ]),
  ];
  return (
    <>
      <Heading title="Compare two sweeps" />
      <div className="fields">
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
