import type { FieldError, Problem, ScheduleInput, SweepInput } from "@fluxfloor/contracts";
import {
  type ReactNode,
  type RefObject,
  type SyntheticEvent,
  useEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { goTo, remember, useAddress } from "../address.ts";
import { CodeBlock } from "../controls/code-block.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { SERVER, useConnection } from "../server/connection.ts";
import { useAction } from "../server/use-action.ts";
import { type Draft, valueAt, withValue } from "./draft.ts";
import { type DraftAccess, DraftContext } from "./draft-fields.tsx";
import { summaryOf } from "./error-words.ts";
import { JsonEditor } from "./json-editor.tsx";
import { curlText } from "./request-text.ts";
import { NIGHTLY, ScheduleFields, saveSchedule } from "./schedule-fields.tsx";
import { SweepFields } from "./sweep-fields.tsx";

/** `crypto.randomUUID` is missing on a page served over plain HTTP. */
export function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

export function accessTo(
  draft: Draft,
  onChange: (draft: Draft) => void,
  errors: FieldError[],
): DraftAccess {
  return {
    get: (path) => valueAt(draft, path),
    set: (path, value) => onChange(withValue(draft, path, value)),
    errors,
  };
}

/** A form with this ref shows its first wrong field after each refusal. */
export function useFirstError(problem: Problem | undefined): RefObject<HTMLFormElement | null> {
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    if (!problem) return;
    const first = form.current?.querySelector(".field-error");
    first?.closest("details")?.setAttribute("open", "");
    first?.parentElement
      ?.closest(".field, fieldset")
      ?.querySelector<HTMLElement>("input, select")
      ?.focus();
    first?.scrollIntoView({ block: "center" });
  }, [problem]);
  return form;
}

export function SweepForm({
  draft,
  onChange,
}: {
  draft: Draft;
  onChange(draft: Draft): void;
}): ReactNode {
  const { token } = useConnection();
  const { busy, problem, run } = useAction();
  const form = useFirstError(problem);
  const isScheduled = useAddress().query.has("schedule");
  const [timing, setTiming] = useState<Draft>(NIGHTLY);
  const { name = "", ...when } = timing;
  const schedule = { ...when, sweep: draft } as ScheduleInput;
  // One key for one draft: sending it again after a lost answer makes no second sweep.
  const request = useMemo(
    () => ({ sweep: draft as SweepInput, idempotencyKey: randomKey() }),
    [draft],
  );

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    void run(async (client) => {
      if (!isScheduled) goTo(["sweeps", (await client.submitSweep(request.sweep, request)).id]);
      else if (await saveSchedule(client, String(name), schedule))
        goTo(["schedules", String(name)]);
    });
  }

  const refused = problem?.errors ?? [];
  const errors = refused.map((error) => ({ ...error, path: error.path.replace(/^sweep\.?/, "") }));
  const [ofSweep, ofTiming] = [true, false].map((wanted) =>
    errors.filter((_, at) => (!isScheduled || refused[at].path.startsWith("sweep")) === wanted),
  );
  return (
    <form ref={form} className="sweep-form" onSubmit={submit}>
      <div>
        {isScheduled && (
          <DraftContext value={accessTo(timing, setTiming, ofTiming)}>
            <ScheduleFields />
          </DraftContext>
        )}
        <DraftContext value={accessTo(draft, onChange, ofSweep)}>
          <SweepFields />
        </DraftContext>
      </div>
      <div className="card request">
        <button type="submit" className="primary" aria-busy={busy}>
          {isScheduled ? "Save schedule" : "Run sweep"}
        </button>
        <label className="check">
          <input
            type="checkbox"
            checked={isScheduled}
            onChange={() => remember({ schedule: isScheduled ? null : "new" })}
          />
          Repeat it on a schedule
        </label>
        <ErrorNotice message={problem && summaryOf({ ...problem, errors })} />
        <JsonEditor draft={draft} onChange={onChange} />
        <CodeBlock
          label="The request with curl"
          text={
            isScheduled
              ? curlText(schedule, SERVER, Boolean(token), String(name))
              : curlText(draft, SERVER, Boolean(token))
          }
          rows={6}
        />
      </div>
    </form>
  );
}
