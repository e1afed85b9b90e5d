import { messageOf } from "@fluxfloor/contracts";
import { parseDocument } from "@fluxfloor/formats/document";
import { type ReactNode, useMemo } from "react";
import { Labelled } from "../controls/labelled.tsx";
import { requestText } from "./request-text.ts";
import { type FormDefinition, useFormState } from "./use-form.ts";
import { isRecord, type Values } from "./values.ts";

/** The parser's own messages begin with a capital, and speak of tokens and flow maps. */
const PARSER_MESSAGE = /(line \d+, column \d+): [A-Z].*/s;

/** JSON or YAML as a request, or else what is wrong with it. */
export function readRequest(bytes: Uint8Array, label: string): Values | string {
  try {
    const request = parseDocument(bytes, label);
    return isRecord(request) ? request : `${label} must be a set of fields, each with its name.`;
  } catch (error) {
    const cure = "Look there, or just before, for a missing comma, quote or bracket";
    return messageOf(error).replace(PARSER_MESSAGE, `$1 cannot be read. ${cure}.`);
  }
}

function read(text: string): Values | string {
  return readRequest(new TextEncoder().encode(text), "The request");
}

export function RequestEditor({
  definition,
  request,
}: {
  definition: FormDefinition;
  request: Values;
}): ReactNode {
  const { draft, replace } = useFormState();
  const typed = useMemo(
    () => (draft.text === undefined ? undefined : read(draft.text)),
    [draft.text],
  );
  const error = typeof typed === "string" ? typed : undefined;
  function change(text: string): void {
    const next = read(text);
    if (typeof next === "string") replace({ text });
    else replace({ text, values: definition.fromRequest?.(next, draft.values) ?? next });
  }
  return (
    <Labelled
      label="The request as JSON"
      hint="It can be edited too: paste JSON or YAML here."
      error={error}
      wide
    >
      {(control) => (
        <textarea
          {...control}
          // The browser then refuses to submit the last good draft in place of broken text.
          ref={(element) => element?.setCustomValidity(error ?? "")}
          rows={16}
          spellCheck={false}
          value={draft.text ?? requestText(request)}
          onChange={(event) => change(event.target.value)}
        />
      )}
    </Labelled>
  );
}
