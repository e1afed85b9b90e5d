import { fieldErrors } from "@fluxfloor/contracts";
import { type ReactNode, type SyntheticEvent, useEffect, useRef } from "react";
import { goTo } from "../address.ts";
import { CodeBlock } from "../controls/code-block.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { SERVER, useConnection } from "../server/connection.ts";
import { useAction } from "../server/use-action.ts";
import { type Draft, randomKey, readDraft, writeDraft } from "./drafts.ts";
import { summaryOf } from "./error-words.ts";
import { Content } from "./field-groups.tsx";
import { fieldsOf } from "./fields.ts";
import { uploadsOf } from "./files/uploads.ts";
import { RequestEditor } from "./request-editor.tsx";
import { curlText } from "./request-text.ts";
import { type Preset, StartFrom } from "./start-from.tsx";
import { FormContext, type FormDefinition, useForm } from "./use-form.ts";
import type { Values } from "./values.ts";

interface FormProps {
  definition: FormDefinition;
  /** Names the draft. Give it as the element's `key` too. */
  draftKey: string;
  presets: Record<string, Preset>;
  /** Default: the first preset. */
  start?: Values;
  /** More actions, under the button that submits. */
  children?: ReactNode;
}

/** Every form that makes a request: its fields come from the definition's schema. */
export function Form({ definition, draftKey, presets, start, children }: FormProps): ReactNode {
  const form = useForm(definition, draftKey, start ?? Object.values(presets)[0].values);
  const { token } = useConnection();
  const { busy, problem, run } = useAction();
  const element = useRef<HTMLFormElement>(null);
  const requestOf = (values: Values): Values => definition.toRequest?.(values) ?? values;

  useEffect(() => {
    if (!problem) return;
    const first = element.current?.querySelector<HTMLElement>('[aria-invalid="true"]');
    first?.focus();
    (first ?? element.current?.querySelector(".field-error"))?.scrollIntoView({ block: "center" });
  }, [problem]);

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    void run(async (client) => {
      try {
        await uploadsOf(draftKey);
        const draft = readDraft(draftKey) as Draft;
        const faults =
          definition.check?.(fieldsOf(definition.name, definition.schema, draft.values)) ?? [];
        if (faults.length > 0) throw fieldErrors("invalid-request", faults);
        const address = await definition.submit(client, requestOf(draft.values), draft);
        if (!address) return;
        writeDraft(draftKey, {
          ...(readDraft(draftKey) as Draft),
          start: draft.values,
          text: undefined,
          idempotencyKey: randomKey(),
        });
        // Whoever has gone to another view meanwhile stays there.
        if (element.current) goTo(address);
      } catch (error) {
        form.refuse(error);
        throw error;
      }
    });
  }

  const { values } = form.draft;
  const [method, path] = definition.route(values);
  const request = requestOf(values);
  return (
    <FormContext value={form}>
      <StartFrom definition={definition} presets={presets} />
      <form ref={element} className="request-form" onSubmit={submit}>
        <div>
          <Content field={form.root} hasHints />
        </div>
        <div className="card request">
          <button type="submit" className="primary" aria-busy={busy}>
            {definition.action}
          </button>
          {children}
          <ErrorNotice
            message={problem?.errors.length ? summaryOf(form.root, form.errors) : problem?.detail}
          />
          <RequestEditor definition={definition} request={request} />
          <CodeBlock
            label="The request with curl"
            text={curlText(method, `${SERVER}v1/${path}`, request, Boolean(token))}
            rows={6}
          />
        </div>
      </form>
    </FormContext>
  );
}
