import type { StudyDocument, StudyRow } from "@fluxfloor/contracts";
import { studyNote, studyText } from "@fluxfloor/report/study-table";
import { describeStudy } from "@fluxfloor/report/study-words";
import { fluxText } from "./cells.ts";
import { formatTable } from "./table.ts";

const MOST_ROWS = 200;

export function studyResultsText(study: StudyDocument, items: StudyRow[], all = false): string {
  const { id, name, spec, progress } = study;
  const shown = all ? items : items.slice(0, MOST_ROWS);
  const threeDigits = (value: number): string => String(Number(value.toPrecision(3)));
  const { columns, rows } = studyText(spec, shown, spec.solve ? threeDigits : fluxText);
  const seed = spec.sweep.seed === undefined ? "" : `, seed ${spec.sweep.seed}`;
  return [
    `Study ${id}${name ? ` (${name})` : ""}: ${progress.sweepsDone} sweeps${seed}\n${describeStudy(spec)}`,
    formatTable(
      rows,
      columns.map((title, at) => ({ title, text: (row) => String(row[at]) })),
    ),
    shown.length < items.length
      ? `For all ${items.length} rows, run: fluxfloor study show ${id} --all`
      : [],
    studyNote(spec, shown).replaceAll(". ", ".\n"),
  ]
    .flat()
    .join("\n\n");
}
