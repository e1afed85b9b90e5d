import type { Pins } from "./plan.ts";

type Kind = keyof Pins;

/** A field of one of these names, anywhere in a request, names something that is stored. */
const NAMING_FIELDS = new Map<string, Kind>([
  ["instrument", "instruments"],
  ["model", "instruments"],
  ["series", "series"],
]);

/** A request, or part of one, with each of its instruments and series named by `rename`. */
export function mapReferences<T>(value: T, rename: (kind: Kind, text: string) => string): T {
  if (Array.isArray(value)) return value.map((item) => mapReferences(item, rename)) as T;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([field, inner]) => {
    const kind = NAMING_FIELDS.get(field);
    const names = kind && typeof inner === "string";
    return [field, names ? rename(kind, inner) : mapReferences(inner, rename)];
  });
  return Object.fromEntries(entries);
}

/** The instruments and series that a request names, each as `name` or `name@digest`. */
export function referencesOf(request: object): Record<Kind, string[]> {
  const found = { instruments: new Set<string>(), series: new Set<string>() };
  mapReferences(request, (kind, text) => {
    found[kind].add(text);
    return text;
  });
  return { instruments: [...found.instruments], series: [...found.series] };
}
