import {
  type Best,
  isFinished,
  parseReference,
  type SweepItem,
  sweepStatusSchema,
} from "@fluxfloor/contracts";
import { describeNoise, formatQuoted, quoted } from "@fluxfloor/report";
import { formatNumber, formatTime } from "@fluxfloor/report/numbers";
import { type ReactNode, useEffect, useState } from "react";
import { hrefOf, remember, useAddress } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable } from "../controls/data-table.tsx";
import { Heading } from "../controls/heading.tsx";
import { Choice, Labelled } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { FoldedStudies } from "../studies/studies-page.tsx";
import { Progress, SweepActions, titleOf } from "./sweep-parts.tsx";

const PAGE_SIZE = 25;
const TYPING_PAUSE_MS = 250;

function SearchBox({ search }: { search: string }): ReactNode {
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === undefined) return undefined;
    const timer = setTimeout(() => {
      remember({ search: typed, cursor: null });
      setTyped(undefined);
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return (
    <Labelled label="Search">
      {(control) => (
        <input
          {...control}
          type="search"
          maxLength={200}
          value={typed ?? search}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
    </Labelled>
  );
}

function Noise({ sweep: { spec, derived } }: { sweep: SweepItem }): ReactNode {
  const { noise, exposure } = spec;
  if (derived.totalRmsNm === null) return describeNoise(noise);
  const light = exposure
    ? `mag ${formatNumber(exposure.starMagnitude)}, ${formatNumber(exposure.hours)} h`
    : derived.photons && "photons";
  return (
    <span title={describeNoise(noise)}>
      {formatNumber(derived.totalRmsNm)} nm RMS
      <small>{["series" in noise && noise.series, light].filter(Boolean).join(", ")}</small>
    </span>
  );
}

function BestLimit({ limit }: { limit: Best }): ReactNode {
  const { separation, separationMas } = limit;
  return (
    <>
      <strong>{formatQuoted(quoted(limit))}</strong>
      <small>
        {limit.detector} at{" "}
        {separationMas ? `${formatNumber(separationMas)} mas` : `${formatNumber(separation)} λ/D`}
      </small>
    </>
  );
}

function rowOf(sweep: SweepItem, reload: () => void): ReactNode[] {
  return [
    <a key="name" href={hrefOf(["sweeps", sweep.id])}>
      {titleOf(sweep)}
    </a>,
    <Badge key="status" state={sweep.status} />,
    sweep.bestLimit ? <BestLimit key="best" limit={sweep.bestLimit} /> : "–",
    <Noise key="noise" sweep={sweep} />,
    parseReference(sweep.instrument).name,
    <div key="submitted">
      {formatTime(sweep.createdAt)}
      <small>
        <Progress sweep={sweep} />
      </small>
    </div>,
    <div key="actions" className="actions">
      <SweepActions sweep={sweep} onCancelled={reload} onDeleted={reload} />
    </div>,
  ];
}

export function SweepsPage(): ReactNode {
  const { query } = useAddress();
  const search = query.get("search") || undefined;
  const status = sweepStatusSchema.options.find((option) => option === query.get("status"));
  const cursor = query.get("cursor") || undefined;
  const study = query.get("study") || undefined;
  const sweeps = useResource(
    [search, status, study, cursor],
    (client) => client.listSweeps({ search, status, study, cursor, limit: PAGE_SIZE }),
    { every: ({ items }) => (items.every((item) => isFinished(item.status)) ? 3000 : 1000) },
  );
  const none =
    search || status || study || cursor
      ? "No sweep matches."
      : "There are no sweeps yet. New sweep starts from the paper's experiments.";
  return (
    <>
      <Heading title={study ? "Sweeps of a study" : "Sweeps"}>
        {study && (
          <a className="button" href={hrefOf(["studies", study])}>
            The study
          </a>
        )}
        <a className="button primary" href="#/new">
          New sweep
        </a>
      </Heading>
      <div className="fields">
        <SearchBox search={search ?? ""} />
        <Choice
          label="Status"
          value={status ?? ""}
          options={[["", "any"], ...sweepStatusSchema.options]}
          onChange={(value) => remember({ status: value, cursor: null })}
        />
      </div>
      {!study && !cursor && <FoldedStudies search={search} status={status} />}
      <Loaded resource={sweeps}>
        {({ items, nextCursor }) => (
          <div className="card">
            <DataTable
              label="Sweeps"
              columns={[
                "Name",
                "Status",
                "Best limit",
                "Noise",
                "Instrument",
                "Submitted",
                "Actions",
              ]}
              rows={items.map((sweep) => rowOf(sweep, sweeps.reload))}
              keys={items.map(({ id }) => id)}
              empty={none}
            />
            <p className="actions">
              {cursor && <a href={hrefOf(["sweeps"], { search, status, study })}>Newest sweeps</a>}
              {nextCursor && (
                <a href={hrefOf(["sweeps"], { search, status, study, cursor: nextCursor })}>
                  Older sweeps
                </a>
              )}
            </p>
          </div>
        )}
      </Loaded>
    </>
  );
}
