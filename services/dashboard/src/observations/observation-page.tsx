import { type Findings, isFinished, type ObservationDocument } from "@fluxfloor/contracts";
import {
  buildObservationReport,
  fileStem,
  observedCurveFigure,
  searchFigures,
  toCsv,
  zipReport,
} from "@fluxfloor/report";
import {
  candidateData,
  candidateText,
  describeFindings,
  leadingSearches,
  observationFacts,
  observationRunFacts,
  searchesOf,
  searchName,
} from "@fluxfloor/report/findings";
import { type ReactNode, useMemo } from "react";
import { goTo, remember, useAddress } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { DataTable, Facts } from "../controls/data-table.tsx";
import { Download } from "../controls/download.tsx";
import { Figures, LoadedFigures } from "../controls/figure-view.tsx";
import { Heading } from "../controls/heading.tsx";
import { Choice } from "../controls/labelled.tsx";
import { ErrorNotice, Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { Warnings } from "../sweep/details-tab.tsx";
import { ObservationActions, observationTitle } from "./observation-actions.tsx";

function Results({
  observation,
  findings,
}: {
  observation: ObservationDocument;
  findings: Findings;
}): ReactNode {
  const { id } = observation;
  const searches = searchesOf(findings);
  const chosen = useAddress().query.get("search");
  const search =
    searches.find((each) => searchName(each) === chosen) ?? leadingSearches(findings)[0];
  const figures = useResource([id, search], async (client) =>
    searchFigures(observation, findings, await client.getObservationMaps(id, search)),
  );
  const curve = useMemo(() => observedCurveFigure(observation, findings), [observation, findings]);
  const { columns, rows } = candidateText(findings, search);
  return (
    <>
      <section className="card">
        <h2>Candidates</h2>
        <p>
          <strong>{describeFindings(findings)}</strong>
        </p>
        <Warnings sweep={findings} />
        {searches.length > 1 && (
          <div className="fields">
            <Choice
              label="Detector"
              value={searchName(search)}
              options={searches.map(searchName)}
              onChange={(value) => remember({ search: value })}
            />
          </div>
        )}
        <DataTable label="Candidates" columns={columns} rows={rows} />
        <div className="actions">
          <Download
            label="All candidates as CSV"
            fileName="candidates.csv"
            load={async () => toCsv(candidateData(findings))}
          />
          <Download
            label="Maps as FITS"
            fileName={`${fileStem("maps", searchName(search))}.fits`}
            load={(client) => client.getObservationFits(id, search)}
          />
        </div>
      </section>
      <LoadedFigures resource={figures} waiting="Loading the maps…" />
      <Figures figures={curve} />
    </>
  );
}

function Observation({
  observation,
  reload,
}: {
  observation: ObservationDocument;
  reload(): void;
}): ReactNode {
  const { id, status, error } = observation;
  const title = observationTitle(observation);
  const completed = status === "completed";
  const findings = useResource([id, completed], async (client) =>
    completed ? client.getFindings(id) : undefined,
  );
  return (
    <>
      <Heading title={title}>
        <Badge state={status} />
        {completed && (
          <Download
            label="Report"
            fileName={`${fileStem(title, "report")}.zip`}
            load={async (client) => zipReport(await buildObservationReport(client, id, document))}
          />
        )}
        <ObservationActions
          observation={observation}
          onCancelled={reload}
          onDeleted={() => goTo(["observations"])}
        />
      </Heading>
      <ErrorNotice message={error?.message} />
      {(completed || !isFinished(status)) && (
        <Loaded resource={findings} waiting="Searching the frames…">
          {(found) => found && <Results observation={observation} findings={found} />}
        </Loaded>
      )}
      <section className="card">
        <h2>The run</h2>
        <Facts
          facts={[
            ...observationFacts(observation, findings.data),
            ...observationRunFacts(observation),
          ]}
        />
      </section>
    </>
  );
}

export function ObservationPage({ id }: { id: string }): ReactNode {
  const resource = useResource([id], (client) => client.getObservation(id), {
    every: ({ status }) => (isFinished(status) ? undefined : 500),
  });
  return (
    <Loaded resource={resource}>
      {(observation) => <Observation observation={observation} reload={resource.reload} />}
    </Loaded>
  );
}
