import { type Best, parseReference, type SweepItem, sweepStatusSchema } from "@fluxfloor/contracts";
import { assumptionText, describeNoise, formatQuoted, quoted } from "@fluxfloor/report";
import { formatNumber, formatTime } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { hrefOf, remember, useAddress } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Choice } from "../controls/labelled.tsx";
import { SearchBox } from "../controls/search-box.tsx";
import { STUDY_COLUMNS } from "../studies/studies-page.tsx";
import { STUDY, SWEEP } from "../submissions/kinds.ts";
import { type Columns, SubmissionList } from "../submissions/submission-list.tsx";
import { Progress } from "./sweep-progress.tsx";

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
      {assumptionText(limit) && <small>assumes {assumptionText(limit)}</small>}
    </>
  );
}

const COLUMNS: Columns<SweepItem> = {
  "Best limit": ({ bestLimit }) => (bestLimit ? <BestLimit limit={bestLimit} /> : "–"),
  Noise: (sweep) => <Noise sweep={sweep} />,
  Instrument: ({ instrument }) => parseReference(instrument).name,
  Submitted: (sweep) => (
    <>
      {formatTime(sweep.createdAt)}
      <small>
        <Progress sweep={sweep} />
      </small>
    </>
  ),
};

export function SweepsPage(): ReactNode {
  const { query } = useAddress();
  const search = query.get("search") || undefined;
  const status = sweepStatusSchema.options.find((option) => option === query.get("status"));
  const cursor = query.get("cursor") || undefined;
  const study = query.get("study") || undefined;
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
      {!study && !cursor && (
        <SubmissionList
          kind={STUDY}
          columns={STUDY_COLUMNS}
          filter={{ search, status }}
          newest={3}
        />
      )}
      <SubmissionList
        kind={SWEEP}
        columns={COLUMNS}
        filter={{ search, status, study }}
        empty={none}
      />
    </>
  );
}
