import { differingExcerpts, type SweepDocument } from "@fluxfloor/contracts";
import { atPosition } from "@fluxfloor/report";
import { formatPosition } from "@fluxfloor/report/numbers";
import { LIST } from "../form/notations.ts";
import { isRecord } from "../form/values.ts";

const LONGEST_VALUE = 160;
const MOST_POSITIONS = 12;

function flatten(path: string, value: unknown): [string, string][] {
  if (!isRecord(value)) return [[path, LIST.format(value)]];
  return Object.entries(value).flatMap(([key, inner]) =>
    flatten(path ? `${path}.${key}` : key, inner),
  );
}

/** All that a sweep's numbers depend on, by path. Detectors go by name, as limits are matched. */
function settingsOf({ spec, pins, provenance }: SweepDocument): Map<string, string> {
  const { name: _name, companions: _companions, detectors, ...rest } = spec;
  return new Map(
    flatten("", {
      ...rest,
      detectors: Object.fromEntries(detectors.map(({ name, ...detector }) => [name, detector])),
      digests: pins,
      ...provenance,
    }),
  );
}

/** The positions that only one of the two sweeps has. */
function companionRows(a: SweepDocument, b: SweepDocument): string[][] {
  const [first, second] = [a, b].map(({ spec }) => spec.companions);
  const cells = [
    [first, second],
    [second, first],
  ].map(([own, others]) => {
    const alone = own.filter((position) => atPosition(others, position).length === 0);
    if (alone.length === 0) return "–";
    const more = alone.length - MOST_POSITIONS;
    const listed = alone.slice(0, MOST_POSITIONS).map(formatPosition).join("; ");
    return `${listed}${more > 0 ? `; and ${more} more` : ""}`;
  });
  return cells.every((cell) => cell === "–") ? [] : [["companions that the other lacks", ...cells]];
}

/** A row for each setting that differs: its path, and its value in each sweep. */
export function differencesOf(a: SweepDocument, b: SweepDocument): string[][] {
  const [first, second] = [settingsOf(a), settingsOf(b)];
  const rows = [...new Set([...first.keys(), ...second.keys()])]
    .filter((path) => first.get(path) !== second.get(path))
    .map((path) => [
      path,
      ...differingExcerpts([first.get(path) ?? "–", second.get(path) ?? "–"], LONGEST_VALUE),
    ]);
  return [...companionRows(a, b), ...rows];
}
