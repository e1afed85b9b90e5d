import type { StudyInput } from "@fluxfloor/contracts";
import { type ReactNode, type SyntheticEvent, useMemo, useState } from "react";
import { goTo } from "../address.ts";
import { ErrorNotice } from "../controls/notices.tsx";
import { type Draft, isRecord } from "../form/draft.ts";
import { DraftContext, Field, Group, ItemList } from "../form/draft-fields.tsx";
import { summaryOf } from "../form/error-words.ts";
import { JsonEditor } from "../form/json-editor.tsx";
import { TEXT } from "../form/notations.ts";
import { SweepFields } from "../form/sweep-fields.tsx";
import { accessTo, randomKey, useFirstError } from "../form/sweep-form.tsx";
import { useAction } from "../server/use-action.ts";
import { draftOf, inDraft, requestOf, VALUES } from "./study-draft.ts";

const PATHS = "Its path in the request, such as exposure.hours, instrument or detectors[1].modes";

function StudyFields(): ReactNode {
  return (
    <>
      <Group legend="Vary" path="vary">
        <p className="hint">Every combination is run, with the same seed.</p>
        <ItemList path="vary" noun="Field" blank={{}}>
          {(item) => (
            <>
              <Field path={`${item}.path`} label="Field" notation={TEXT} hint={PATHS} wide />
              <Field
                path={`${item}.values`}
                label="Values"
                notation={VALUES}
                hint="3, 5, 7 or 2..15 or 1 to 100 in 5 steps (in equal ratios) or in 5 even steps"
                wide
              />
            </>
          )}
        </ItemList>
      </Group>
      <Group legend="Solve" path="solve">
        <p className="hint">
          Finds the value that gives a limit. Leave it empty to get the limits.
        </p>
        <div className="fields">
          <Field path="solve.for" label="Solve for" notation={TEXT} hint={PATHS} wide />
          <Field path="solve.fluxRatio" label="Flux ratio to reach" />
          <Field path="solve.from" label="Search from" />
          <Field path="solve.to" label="Search to" />
        </div>
      </Group>
    </>
  );
}

export function StudyForm({ start }: { start: StudyInput }): ReactNode {
  const [request, setRequest] = useState<{ draft: Draft; study: Draft }>(() => ({
    draft: draftOf(start),
    study: start,
  }));
  const { draft, study } = request;
  const setDraft = (next: Draft): void => setRequest({ draft: next, study: requestOf(next) });
  const { busy, problem, run } = useAction();
  const form = useFirstError(problem);
  // One key for one draft: sending it again after a lost answer makes no second study.
  const sent = useMemo(
    () => ({ study: study as StudyInput, idempotencyKey: randomKey() }),
    [study],
  );

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    void run(async (client) => goTo(["studies", (await client.submitStudy(sent.study, sent)).id]));
  }

  const errors = problem?.errors ?? [];
  const ofSweep = errors
    .filter(({ path }) => path.startsWith("sweep."))
    .map((error) => ({ ...error, path: error.path.slice("sweep.".length) }));
  const ofStudy = errors.map((error) => inDraft(draft, error));
  const sweep = isRecord(draft.sweep) ? draft.sweep : {};
  return (
    <form ref={form} className="sweep-form" onSubmit={submit}>
      <div>
        <DraftContext value={accessTo(draft, setDraft, ofStudy)}>
          <div className="fields">
            <Field path="name" label="Study name" notation={TEXT} wide />
          </div>
          <StudyFields />
        </DraftContext>
        <p className="hint">
          In the sweep, a field that is varied or solved for may be left empty.
        </p>
        <DraftContext
          value={accessTo(sweep, (next) => setDraft({ ...draft, sweep: next }), ofSweep)}
        >
          <SweepFields />
        </DraftContext>
      </div>
      <div className="card request">
        <button type="submit" className="primary" aria-busy={busy}>
          Run study
        </button>
        <ErrorNotice message={problem && summaryOf(problem)} />
        <JsonEditor
          draft={study}
          onChange={(next) => setRequest({ draft: draftOf(next), study: next })}
        />
      </div>
    </form>
  );
}
