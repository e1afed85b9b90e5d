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
  fileText,
  frameData,
  leadingSearches,
  observationFacts,
  observationRunFacts,
  searchesOf,
  searchName,
} from "@fluxfloor/report/findings";
import { type ReactNode, useMemo } from "react";
import { remember, useAddress } from "../address.ts";
import { CodeBlock } from "../controls/code-block.tsx";
import { DataTable, Facts } from "../controls/data-table.tsx";
import { Download } from "../controls/download.tsx";
import { Figures, LoadedFigures } from "../controls/figure-view.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { requestText } from "../form/request-text.ts";
import { useResource } from "../server/use-resource.ts";
import { OBSERVATION, titleOf } from "../submissions/kinds.ts";
import type { ViewProps } from "../submissions/submission-page.tsx";
import { Warnings } from "../sweep/details-tab.tsx";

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
      {findings.frames && (
        <section className="card">
          <h2>Frames</h2>
          <DataTable label="Files" {...fileText(findings)} />
          <div className="actions">
            <Download
              label="Every frame as CSV"
              fileName="frames.csv"
              load={async () => toCsv(frameData(findings))}
            />
          </div>
        </section>
      )}
    </>
  );
}

export function ObservationView({
  submission: observation,
  header,
}: ViewProps<ObservationDocument>): ReactNode {
  const { id, status } = observation;
  const completed = status === "completed";
  const findings = useResource([id, completed], async (client) =>
    completed ? client.getFindings(id) : undefined,
  );
  const report = completed && (
    <Download
      label="Report"
      fileName={`${fileStem(titleOf(OBSERVATION, observation), "report")}.zip`}
      load={async (client) => zipReport(await buildObservationReport(client, id, document))}
    />
  );
  return (
    <>
      {header({ buttons: report })}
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
        <CodeBlock
          label="The observation, with every default filled in"
          text={requestText(observation.spec)}
          rows={10}
        />
      </section>
    </>
  );
}
