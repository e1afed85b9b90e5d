import { type ReactNode, useState } from "react";
import { Choice, Labelled } from "../controls/labelled.tsx";
import { isEdited, newDraft } from "./drafts.ts";
import { readRequest } from "./request-editor.tsx";
import { type FormDefinition, useFormState } from "./use-form.ts";
import { isSame, type Values } from "./values.ts";

export interface Preset {
  label: string;
  description?: string;
  values: Values;
}

interface StartFromProps {
  definition: FormDefinition;
  /** The first is what the form opens with. */
  presets: Record<string, Preset>;
}

export const OVERWRITE = "Replace what you have typed?";

/** Fills the form from a preset or a file, and asks before it overwrites anything typed. */
export function StartFrom({ definition, presets }: StartFromProps): ReactNode {
  const { draft, replace, isResumed } = useFormState();
  const [fileError, setFileError] = useState<string>();
  const current = Object.keys(presets).find((name) => isSame(presets[name].values, draft.values));
  const options = Object.entries(presets).map(([name, { label }]): [string, string] => [
    name,
    label,
  ]);
  function startFrom(values: Values): void {
    if (!isEdited(draft) || confirm(OVERWRITE)) replace(newDraft(values));
  }
  async function open(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    if (!file) return;
    const request = readRequest(new Uint8Array(await file.arrayBuffer()), file.name);
    input.value = "";
    setFileError(typeof request === "string" ? request : undefined);
    if (typeof request !== "string")
      startFrom(definition.fromRequest?.(request, draft.values) ?? request);
  }
  const kept = isResumed && isEdited(draft) ? "What you typed here earlier is kept." : undefined;
  return (
    <div className="fields">
      <Choice
        label="Start from"
        hint={current ? presets[current].description : kept}
        value={current ?? ""}
        options={current ? options : [["", "your own settings"], ...options]}
        onChange={(name) => startFrom(presets[name].values)}
        wide
      />
      <Labelled label="Or open a file" hint="JSON or YAML, as in examples/" error={fileError} wide>
        {(control) => (
          <input
            {...control}
            type="file"
            accept=".json,.yaml,.yml"
            onChange={({ target }) => open(target)}
          />
        )}
      </Labelled>
    </div>
  );
}
