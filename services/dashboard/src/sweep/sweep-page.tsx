import { isFinished, type LimitsDocument, type SweepDocument } from "@fluxfloor/contracts";
import { buildReport, describeQuestion, fileStem, zipReport } from "@fluxfloor/report";
import { describePrecision } from "@fluxfloor/report/effort";
import { formatCount } from "@fluxfloor/report/numbers";
import { type ReactNode, useState } from "react";
import { hrefOf, useAddress } from "../address.ts";
import { Download } from "../controls/download.tsx";
import { Provisional } from "../controls/figure-view.tsx";
import { Loaded } from "../controls/notices.tsx";
import { type Resource, useResource } from "../server/use-resource.ts";
import type { ViewProps } from "../submissions/submission-page.tsx";
import { Progress } from "../sweeps/sweep-progress.tsx";
import { DetailsTab, Warnings } from "./details-tab.tsx";
import { DetectionTab } from "./detection-tab.tsx";
import { FramesTab } from "./frames-tab.tsx";
import { LimitsTab } from "./limits-tab.tsx";
import { MapTab } from "./map-tab.tsx";
import { ResponsesTab } from "./responses-tab.tsx";
import { ScoreTab } from "./score-tab.tsx";
import { VisitTab } from "./visit-tab.tsx";

const TABS = [
  { step: "limits", label: "Limits", Tab: LimitsTab, needsLimits: true },
  { step: "visit", label: "Visit and noise budget", Tab: VisitTab, needsLimits: false },
  { step: "detection", label: "Rates and ROC", Tab: DetectionTab, needsLimits: true },
  { step: "map", label: "Contrast curve and map", Tab: MapTab, needsLimits: true },
  { step: "frames", label: "Frames and regime", Tab: FramesTab, needsLimits: false },
  { step: "responses", label: "Responses", Tab: ResponsesTab, needsLimits: false },
  { step: "score", label: "Your frames", Tab: ScoreTab, needsLimits: false },
  { step: "details", label: "Details", Tab: DetailsTab, needsLimits: false },
];

function Tabs({
  sweep,
  results,
}: {
  sweep: SweepDocument;
  results: Resource<LimitsDocument>;
}): ReactNode {
  const { steps, query } = useAddress();
  const tabs = TABS.filter(({ Tab }) => Tab !== VisitTab || sweep.derived.visit);
  const current = tabs.find(({ step }) => step === steps[2]) ?? TABS[0];
  const [scoreOpened, setScoreOpened] = useState(false);
  if (current.Tab === ScoreTab && !scoreOpened) setScoreOpened(true);
  const noLimits = (
    <>
      <p className="waiting">
        {isFinished(sweep.status) && sweep.status !== "completed"
          ? "The sweep ended before it had any limits."
          : "Limits appear here as soon as the first batch is in."}
      </p>
      <Warnings sweep={sweep} />
    </>
  );
  return (
    <>
      <nav className="tabs" aria-label="Views of this sweep">
        {tabs.map((tab) => (
          <a
            key={tab.step}
            href={hrefOf(["sweeps", sweep.id, tab.step], { at: query.get("at") })}
            aria-current={tab === current ? "page" : undefined}
          >
            {tab.label}
          </a>
        ))}
      </nav>
      <Loaded resource={results}>
        {(data) =>
          current.needsLimits && data.limits.length === 0 ? (
            noLimits
          ) : (
            <Provisional value={current.needsLimits && !data.final}>
              {current.needsLimits && !data.final && (
                <p className="notice">
                  <strong>Provisional:</strong> these results rest on {formatCount(data.datasets)}{" "}
                  of {formatCount(sweep.progress.datasetsTotal)} datasets.
                </p>
              )}
              {current.Tab !== ScoreTab && <current.Tab sweep={sweep} results={data} />}
            </Provisional>
          )
        }
      </Loaded>
      {/* Hidden and not removed, so that chosen files and their scores survive a change of tab. */}
      {scoreOpened && (
        <div hidden={current.Tab !== ScoreTab}>
          <ScoreTab sweep={sweep} />
        </div>
      )}
    </>
  );
}

export function SweepView({ submission: sweep, header }: ViewProps<SweepDocument>): ReactNode {
  const { id } = sweep;
  const ended = isFinished(sweep.status);
  const results = useResource([id], (client) => client.getLimits(id), {
    every: ({ final }) => (final || ended ? undefined : 1000),
    version: ended,
  });
  const buttons = (
    <>
      {ended && Boolean(results.data?.limits.length) && (
        <Download
          label="Download report"
          fileName={`${fileStem("report", sweep.name ?? "", id.slice(0, 8))}.zip`}
          load={(client) => buildReport(client, id, document).then(zipReport)}
        />
      )}
      <a className="button" href={hrefOf(["compare"], { a: id })}>
        Compare
      </a>
    </>
  );
  const byline = (
    <>
      <span>
        <Progress sweep={sweep} />
      </span>
      <span>{describePrecision(sweep)}</span>
    </>
  );
  return (
    <>
      {header({ buttons, byline })}
      <p>{describeQuestion(sweep)}</p>
      <Tabs sweep={sweep} results={results} />
    </>
  );
}
