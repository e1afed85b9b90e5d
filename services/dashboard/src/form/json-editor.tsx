import { messageOf } from "@fluxfloor/contracts";
import { type ReactNode, useState } from "react";
import { Labelled } from "../controls/labelled.tsx";
import { type Draft, isRecord } from "./draft.ts";
import { sweepText } from "./request-text.ts";

interface Typed {
  text: string;
  /** The draft that the text stands for. An edit in the form makes another, and so ends the text. */
  draft: Draft;
  error?: string;
}

function read(text: string, last: Draft): Typed {
  try {
    const draft: unknown = JSON.parse(text);
    return isRecord(draft)
      ? { text, draft }
      : { text, draft: last, error: "A sweep is an object, in braces." };
  } catch (error) {
    return { text, draft: last, error: messageOf(error) };
  }
}

export function JsonEditor({
  draft,
  onChange,
}: {
  draft: Draft;
  onChange(draft: Draft): void;
}): ReactNode {
  const [typed, setTyped] = useState<Typed>();
  const current = typed?.draft === draft ? typed : undefined;
  function change(text: string): void {
    const next = read(text, draft);
    setTyped(next);
    onChange(next.draft);
  }
  return (
    <Labelled
      label="The request as JSON"
      hint="It can be edited too: paste one here."
      error={current?.error}
      wide
    >
      {(control) => (
        <textarea
          {...control}
          // The browser then refuses to submit the last good draft in place of broken text.
          ref={(element) => element?.setCustomValidity(current?.error ?? "")}
          rows={16}
          spellCheck={false}
          value={current?.text ?? sweepText(draft)}
          onChange={(event) => change(event.target.value)}
        />
      )}
    </Labelled>
  );
}
