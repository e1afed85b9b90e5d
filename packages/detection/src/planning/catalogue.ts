import type { InstrumentSummary, Noise, SeriesSummary, Sweep } from "@fluxfloor/contracts";

export interface CatalogueEntry<Summary> {
  digest: string;
  summary: Summary;
}

/** What the store holds under each text of `referencesOf`. Unknown ones are left out. */
export interface Catalogue {
  instruments: Map<string, CatalogueEntry<InstrumentSummary>>;
  series: Map<string, CatalogueEntry<SeriesSummary>>;
}

/** Records what is wrong with one field, so that a user learns of every fault at once. */
export type Report = (path: string, message: string) => void;

/** The instruments and series that a sweep names, each as `name` or `name@digest`. */
export function referencesOf(sweep: Sweep): { instruments: string[]; series: string[] } {
  const instruments = new Set([sweep.instrument]);
  const noises: Noise[] = [sweep.noise];
  for (const detector of sweep.detectors ?? []) {
    if (detector.model !== undefined) instruments.add(detector.model);
    if (detector.kind === "covariance" && detector.prior) noises.push(detector.prior);
  }
  const series = new Set(noises.flatMap((noise) => (noise.kind === "series" ? noise.series : [])));
  return { instruments: [...instruments], series: [...series] };
}

export function unknownInstrument(reference: string): string {
  return `there is no instrument "${reference}". Upload it first, or list those that exist with "fluxfloor instrument list".`;
}
