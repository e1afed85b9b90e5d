import type { ReactNode } from "react";
import { Labelled } from "./labelled.tsx";

/** Text to copy. A field scrolls, selects and is reached by keyboard with no more ado. */
export function CodeBlock({
  label,
  text,
  rows,
}: {
  label: string;
  text: string;
  rows: number;
}): ReactNode {
  return (
    <Labelled label={label} wide>
      {(control) => <textarea {...control} readOnly rows={rows} value={text} />}
    </Labelled>
  );
}
