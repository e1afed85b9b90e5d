// A study as tables and figures show it. Files keep the fields' own names and units.
import type { StudyRow, StudySpec } from "@fluxfloor/contracts";

/** Targets are shown as the values of one more varied field, which has this name. */
export const TARGET = "Target";

export type ReadableSpec = StudySpec & {
  /** Its solutions and its range are in pm, though the solved field is in nm. */
  inPm?: boolean;
};

/** Solutions in nm are shown in pm where their median is below this. */
const PICOMETRES_BELOW_NM = 0.1;

function withTargets(spec: StudySpec, rows: StudyRow[]): [StudySpec, StudyRow[]] {
  if (!spec.targets) return [spec, rows];
  return [
    { ...spec, vary: { [TARGET]: spec.targets.map(({ name }) => name), ...spec.vary } },
    rows.map((row) => ({ ...row, values: { [TARGET]: row.target, ...row.values } })),
  ];
}

export function readable(given: StudySpec, items: StudyRow[]): [ReadableSpec, StudyRow[]] {
  const [spec, rows] = withTargets(
    given,
    items.map((row) => ({ ...row, values: { ...row.values, ...row.labels } })),
  );
  const { solve } = spec;
  const solutions = rows.flatMap(({ solution }) => solution ?? []).sort((a, b) => a - b);
  if (!(solve?.for.endsWith("Nm") && solutions[solutions.length >> 1] < PICOMETRES_BELOW_NM)) {
    return [spec, rows];
  }
  const pm = (nm?: number | null): number | null => (nm ? 1000 * nm : null);
  return [
    { ...spec, solve: { ...solve, from: 1000 * solve.from, to: 1000 * solve.to }, inPm: true },
    rows.map((row) => ({
      ...row,
      solution: pm(row.solution),
      low: pm(row.low),
      high: pm(row.high),
    })),
  ];
}
