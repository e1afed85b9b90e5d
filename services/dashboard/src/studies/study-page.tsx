import {
  isFinished,
  type StudyDocument,
  type StudyResults,
  type StudySpec,
} from "@fluxfloor/contracts";
import {
  buildStudyReport,
  fileStem,
  studyFacts,
  studyFigures,
  toCsv,
  zipReport,
} from "@fluxfloor/report";
import { studyData, studyNote, studyText } from "@fluxfloor/report/study-table";
import { companionsOf, describeStudy } from "@fluxfloor/report/study-words";
import { type ReactNode, useMemo, useState } from "react";
import { hrefOf, remember, useAddress } from "../address.ts";
import { CodeBlock } from "../controls/code-block.tsx";
import { DataTable, Facts } from "../controls/data-table.tsx";
import { Download, saveFile } from "../controls/download.tsx";
import { Figures, Provisional } from "../controls/figure-view.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { requestText } from "../form/request-text.ts";
import { useResource } from "../server/use-resource.ts";
import type { ViewProps } from "../submissions/submission-page.tsx";
import { Warnings } from "../sweep/details-tab.tsx";
import { StudyProgress } from "./study-progress.tsx";

/** Up to this many companions, the table shows them all. */
const FEW_COMPANIONS = 3;

function Results({ study, results }: { study: StudyDocument; results: StudyResults }): ReactNode {
  // Each poll brings a new copy of the same spec, which must not draw the figures again.
  const [spec] = useState<StudySpec>(study.spec);
  const wanted = useAddress().query.get("at");
  const companions = useMemo(() => companionsOf(results.items), [results]);
  const chosen = companions.find(({ label }) => label === wanted) ?? companions[0];
  const figures = useMemo(() => studyFigures(spec, results, [chosen]), [spec, results, chosen]);
  const shown = companions.length > FEW_COMPANIONS ? chosen.rows : results.items;
  const { columns, rows } = studyText(spec, shown);
  const { combinationsDone, combinationsTotal } = study.progress;
  const ended = isFinished(study.status);
  return (
    <Provisional value={!results.final && !ended}>
      {!results.final && study.status !== "completed" && (
        <p className="notice">
          <strong>{ended ? "Incomplete:" : "Provisional:"}</strong> {combinationsDone} of{" "}
          {combinationsTotal} combinations are done.
          {ended &&
            ` The study ${study.status === "failed" ? "failed" : "was cancelled"}, so no more rows will come.`}
        </p>
      )}
      <div className="fields">
        {companions.length > 1 && (
          <Choice
            label="Position"
            value={chosen.label}
            options={companions.map(({ label }) => label)}
            onChange={(at) => remember({ at })}
          />
        )}
      </div>
      <Figures figures={figures} />
      <section className="card">
        <div className="heading">
          <h2>Results</h2>
          <button
            type="button"
            className="small"
            aria-label="CSV of every row"
            onClick={() => saveFile("results.csv", toCsv(studyData(spec, results)))}
          >
            CSV
          </button>
        </div>
        <DataTable
          label="Results"
          columns={[...columns, "Sweep"]}
          rows={shown.map(({ sweepId }, at) => [
            ...rows[at],
            sweepId ? (
              <a key="sweep" href={hrefOf(["sweeps", sweepId])}>
                {sweepId.slice(0, 8)}
              </a>
            ) : (
              "–"
            ),
          ])}
        />
        <p className="hint">{studyNote(spec, shown)}</p>
      </section>
    </Provisional>
  );
}

export function StudyView({ submission: study, header }: ViewProps<StudyDocument>): ReactNode {
  const { id, progress } = study;
  const ended = isFinished(study.status);
  const results = useResource([id], (client) => client.getStudyResults(id), {
    version: `${ended} ${progress.sweepsDone} ${progress.combinationsDone}`,
  });
  const none = ended ? "The study ended before it had any rows." : "Rows appear as they are found.";
  const report = ended && Boolean(results.data?.items.length) && (
    <Download
      label="Download report"
      fileName={`${fileStem("study", study.name ?? "", id.slice(0, 8))}.zip`}
      load={(client) => buildStudyReport(client, id, document).then(zipReport)}
    />
  );
  return (
    <>
      {header({ buttons: report, byline: <StudyProgress study={study} /> })}
      <p>{describeStudy(study.spec)}</p>
      <Warnings sweep={study} />
      <Loaded resource={results}>
        {(found) =>
          found.items.length > 0 ? (
            <Results study={study} results={found} />
          ) : (
            <p className="empty">{none}</p>
          )
        }
      </Loaded>
      <section className="card">
        <h2>The run</h2>
        <Facts facts={studyFacts(study)} />
        <CodeBlock label="The study" text={requestText(study.spec)} rows={10} />
      </section>
    </>
  );
}
