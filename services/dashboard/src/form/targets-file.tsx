import { type ReactNode, useState } from "react";
import { Labelled } from "../controls/labelled.tsx";
import { plainWords } from "../controls/plain-words.ts";
import { useAction } from "../server/use-action.ts";
import type { FieldProps } from "./field-controls.tsx";
import { useFormState } from "./use-form.ts";

/** Fills a study's targets from a table, which the server reads. */
export function TargetsFile({ field }: FieldProps): ReactNode {
  const form = useFormState();
  const { problem, run } = useAction();
  const [notes, setNotes] = useState<string[]>([]);
  function read(table: Blob | undefined): void {
    const { length } = field.children;
    if (!table || (length > 0 && !confirm(`Replace the ${length} targets that are listed?`)))
      return;
    setNotes([]);
    void run(async (client) => {
      const { items, warnings } = await client.readTargets(table);
      form.set(field, items);
      setNotes(warnings.map(({ message }) => message));
    });
  }
  const hint = "CSV or ECSV, with headings such as Name, V, Separation (mas) and Flux ratio";
  return (
    <>
      <Labelled
        label="Table of targets"
        hint={hint}
        error={problem && plainWords(problem.detail)}
        wide
      >
        {(control) => (
          <input
            {...control}
            type="file"
            onChange={({ target }) => {
              read(target.files?.[0]);
              target.value = "";
            }}
          />
        )}
      </Labelled>
      <Labelled
        label="Or paste one"
        hint="Cells copied from a spreadsheet, with their headings"
        wide
      >
        {(control) => (
          <input
            {...control}
            value=""
            onChange={() => {}}
            onPaste={({ clipboardData }) => read(new Blob([clipboardData.getData("text")]))}
          />
        )}
      </Labelled>
      {notes.map((note) => (
        <p key={note} className="notice warning" role="status">
          {note}
        </p>
      ))}
    </>
  );
}
