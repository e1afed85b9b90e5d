import { type ReactNode, useEffect, useRef } from "react";
import { type Address, hrefOf, useAddress } from "./address.ts";
import { ComparePage } from "./compare/compare-page.tsx";
import { FaultBoundary } from "./controls/fault-boundary.tsx";
import { Heading } from "./controls/heading.tsx";
import { InstrumentPage } from "./instruments/instrument-page.tsx";
import { InstrumentsPage } from "./instruments/instruments-page.tsx";
import { NewObservationPage } from "./observations/new-observation-page.tsx";
import { ObservationView } from "./observations/observation-page.tsx";
import { ObservationsPage } from "./observations/observations-page.tsx";
import { EditSchedulePage, NewSchedulePage } from "./schedules/schedule-form.tsx";
import { SchedulePage } from "./schedules/schedule-page.tsx";
import { SchedulesPage } from "./schedules/schedules-page.tsx";
import { AwayNotice } from "./server/away-notice.tsx";
import { setToken, useConnection } from "./server/connection.ts";
import { TokenPrompt } from "./server/token-prompt.tsx";
import { NewStudyPage } from "./studies/new-study-page.tsx";
import { StudiesPage } from "./studies/studies-page.tsx";
import { StudyView } from "./studies/study-page.tsx";
import { OBSERVATION, STUDY, SWEEP } from "./submissions/kinds.ts";
import { SubmissionPage } from "./submissions/submission-page.tsx";
import { SweepView } from "./sweep/sweep-page.tsx";
import { NewSweepPage } from "./sweeps/new-sweep-page.tsx";
import { SweepsPage } from "./sweeps/sweeps-page.tsx";

const SECTIONS = {
  sweeps: "Sweeps",
  new: "New sweep",
  studies: "Studies",
  observations: "Observations",
  compare: "Compare",
  instruments: "Instruments",
  schedules: "Schedules",
};

function viewOf({ steps: [section = "sweeps", name, step], query }: Address): ReactNode {
  switch (section) {
    case "sweeps":
      return name ? <SubmissionPage kind={SWEEP} id={name} View={SweepView} /> : <SweepsPage />;
    case "new":
      return query.has("schedule") ? <NewSchedulePage /> : <NewSweepPage />;
    case "observations":
      if (name === "new") return <NewObservationPage />;
      return name ? (
        <SubmissionPage kind={OBSERVATION} id={name} View={ObservationView} />
      ) : (
        <ObservationsPage />
      );
    case "studies":
      if (name === "new") return <NewStudyPage />;
      return name ? <SubmissionPage kind={STUDY} id={name} View={StudyView} /> : <StudiesPage />;
    case "compare":
      return <ComparePage />;
    case "instruments":
      return name ? <InstrumentPage reference={name} /> : <InstrumentsPage />;
    case "schedules":
      if (step === "edit") return <EditSchedulePage name={name} />;
      return name ? <SchedulePage name={name} /> : <SchedulesPage />;
    default:
      return <Heading title="There is no such page" />;
  }
}

export function App(): ReactNode {
  const address = useAddress();
  const [section = "sweeps", name] = address.steps;
  const { token, refused } = useConnection();
  const view = hrefOf([section, name ?? ""]);
  const main = useRef<HTMLElement>(null);
  const shown = useRef(view);

  useEffect(() => {
    if (shown.current === view) return;
    shown.current = view;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [view]);

  return (
    <>
      <header className="masthead">
        <a className="brand" href="#/sweeps">
          <img src="./icon.svg" alt="" width="22" height="22" />
          fluxfloor
        </a>
        <nav aria-label="Main">
          {Object.entries(SECTIONS).map(([step, label]) => (
            <a
              key={step}
              href={hrefOf([step])}
              aria-current={step === section ? "page" : undefined}
            >
              {label}
            </a>
          ))}
          <a href="./docs">API</a>
          <a href="./third-party-notices.txt">Licences</a>
        </nav>
        {token && !refused && (
          <button type="button" className="small" onClick={() => setToken(undefined)}>
            Forget token
          </button>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        <AwayNotice />
        {refused && <TokenPrompt />}
        <div hidden={refused}>
          <FaultBoundary key={view}>{viewOf(address)}</FaultBoundary>
        </div>
      </main>
    </>
  );
}
