import type { SweepDocument } from "@fluxfloor/contracts";
import { formatPosition } from "@fluxfloor/report/numbers";
import { isRecord } from "../form/draft.ts";
import { LIST } from "../form/notations.ts";

const LONGEST_VALUE = 160;

function flatten(path: string, value: unknown): [string, string][] {
  if (!isRecord(value)) return [[path, LIST.format(value)]];
  return Object.entries(value).flatMap(([key, inner]) =>
    flatten(path ? `${path}.${key}` : key, inner),
  );
}

/** All that a sweep's numbers depend on, by path. Detectors go by name, as limits are matched. */
function settingsOf({ spec, pins, provenance }: SweepDocument): Map<string, string> {
  const { name: _name, detectors, companions, ...rest } = spec;
  return new Map(
    flatten("", {
      ...rest,
      companions: `${companions.length}: ${companions.map(formatPosition).join("; ")}`,
      detectors: Object.fromEntries(detectors.map(({ name, ...detector }) => [name, detector])),
      digests: pins,
      ...provenance,
    }),
  );
}

function shown(text = "–"): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

/** A row for each setting that differs: its path, and its value in each sweep. */
export function differencesOf(a: SweepDocument, b: SweepDocument): string[][] {
  const [first, second] = [settingsOf(a), settingsOf(b)];
  return [...new Set([...first.keys(), ...second.keys()])]
    .filter((path) => first.get(path) !== second.get(path))
    .map((path) => [path, shown(first.get(path)), shown(second.get(path))]);
}
