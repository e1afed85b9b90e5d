import type { SweepInput } from "@fluxfloor/contracts";
import { type ReactNode, type SyntheticEvent, useEffect, useMemo, useRef } from "react";
import { goTo } from "../address.ts";
import { CodeBlock } from "../controls/code-block.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { SERVER, useConnection } from "../server/connection.ts";
import { useAction } from "../server/use-action.ts";
import { type Draft, valueAt, withValue } from "./draft.ts";
import { type DraftAccess, DraftContext } from "./draft-fields.tsx";
import { JsonEditor } from "./json-editor.tsx";
import { curlText } from "./request-text.ts";
import { SweepFields } from "./sweep-fields.tsx";

/** `crypto.randomUUID` is missing on a page served over plain HTTP. */
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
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
  const form = useRef<HTMLFormElement>(null);
  // One key for one draft: sending it again after a lost answer makes no second sweep.
  const request = useMemo(
    () => ({ sweep: draft as SweepInput, idempotencyKey: randomKey() }),
    [draft],
  );

  useEffect(() => {
    if (!problem) return;
    const first = form.current?.querySelector(".field-error");
    first?.parentElement
      ?.closest(".field, fieldset")
      ?.querySelector<HTMLElement>("input, select")
      ?.focus();
    first?.scrollIntoView({ block: "center" });
  }, [problem]);

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    void run(async (client) =>
      goTo(["sweeps", (await client.submitSweep(request.sweep, request)).id]),
    );
  }

  const access: DraftAccess = {
    get: (path) => valueAt(draft, path),
    set: (path, value) => onChange(withValue(draft, path, value)),
    errors: problem?.errors ?? [],
  };
  return (
    <form ref={form} className="sweep-form" onSubmit={submit}>
      <div>
        <DraftContext value={access}>
          <SweepFields />
        </DraftContext>
      </div>
      <div className="card request">
        <button type="submit" className="primary" aria-busy={busy}>
          Run sweep
        </button>
        <ErrorNotice message={problem?.detail} />
        <JsonEditor draft={draft} onChange={onChange} />
        <CodeBlock
          label="The request with curl"
          text={curlText(draft, SERVER, Boolean(token))}
          rows={6}
        />
      </div>
    </form>
  );
}
