import {
  type InstrumentSummary,
  type Pins,
  parseReference,
  type SeriesSummary,
  type Warning,
} from "@fluxfloor/contracts";

export interface CatalogueEntry<Summary> {
  digest: string;
  summary: Summary;
}

/** What the store holds under each text of `referencesOf`. Unknown ones are left out. */
export interface Catalogue {
  instruments: Map<string, CatalogueEntry<InstrumentSummary>>;
  series: Map<string, CatalogueEntry<SeriesSummary>>;
}

/** The digests of the instruments and series that a request names. */
export function pinsOf(named: Record<keyof Pins, string[]>, catalogue: Catalogue): Pins {
  const digests = (kind: keyof Pins): Record<string, string> =>
    Object.fromEntries(named[kind].map((text) => [text, catalogue[kind].get(text)?.digest ?? ""]));
  return { instruments: digests("instruments"), series: digests("series") };
}

/** Records what is wrong with one field, so that a user learns of every fault at once. */
export type Report = (path: string, message: string) => void;

/** Reports under a field, with paths that start from it. */
export function within(path: string, report: Report): Report {
  return (inner, message) => report(inner ? `${path}.${inner}` : path, message);
}

export function unknownInstrument(reference: string): string {
  return `there is no instrument "${reference}". Upload it first, or list those that exist with "fluxfloor instrument list".`;
}

/** The warnings of the instruments and series that a sweep names, which hold for its limits too. */
export function inputWarnings(
  named: Record<keyof Pins, string[]>,
  catalogue: Catalogue,
): Warning[] {
  const of = (kind: keyof Pins, label: string): Warning[] =>
    named[kind].flatMap((reference) =>
      (catalogue[kind].get(reference)?.summary.warnings ?? []).map(({ code, message }) => ({
        code,
        message: `${label} ${parseReference(reference).name}: ${message}`,
      })),
    );
  return [...of("instruments", "Instrument"), ...of("series", "Series")];
}
