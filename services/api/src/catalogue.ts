import {
  BUILTIN_INSTRUMENT,
  BUILTIN_INSTRUMENTS,
  FluxfloorError,
  type InstrumentDocument,
  type InstrumentSummary,
  type Page,
  type Pins,
  type Plan,
  parseReference,
} from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Catalogue } from "@fluxfloor/detection";
import { builtinKey, builtinSummary } from "@fluxfloor/optics";
import type { ResultsClient } from "@fluxfloor/runtime";

/** They are known without being built. */
const BUILTINS = BUILTIN_INSTRUMENTS.map(
  (name): InstrumentDocument => ({
    name,
    digest: builtinKey(name),
    createdAt: null,
    ...builtinSummary(name),
  }),
);

/**
 * The default instrument's name is reserved. Stores had uploads before they had the other built-in
 * one, so an upload may bear that name, and is then its newer version.
 */
export async function findInstrument(
  results: ResultsClient,
  reference: string,
): Promise<InstrumentDocument | undefined> {
  const { name, digest } = parseReference(reference);
  const upload = name === BUILTIN_INSTRUMENT ? undefined : await results.findInstrument(reference);
  return (
    upload ?? BUILTINS.find((each) => each.name === name && each.digest === (digest ?? each.digest))
  );
}

/** The built-in instruments come first. A cursor of dots alone counts those already listed. */
export async function listInstruments(
  results: ResultsClient,
  { limit, cursor = "" }: { limit?: number; cursor?: string },
): Promise<Page<InstrumentDocument>> {
  if (!/^\.{0,2}$/.test(cursor)) return results.listInstruments({ limit, cursor });
  const newest = await Promise.all(BUILTINS.map(({ name }) => findInstrument(results, name)));
  const left = BUILTINS.filter((builtin) => newest.includes(builtin)).slice(cursor.length);
  const items = left.slice(0, limit);
  const page = await results.listInstruments({ limit: limit && Math.max(1, limit - items.length) });
  if (items.length !== limit) return { ...page, items: [...items, ...page.items] };
  const hasMore = left.length > limit || page.items.length > 0;
  return { items, nextCursor: hasMore ? cursor + ".".repeat(limit) : null };
}

export async function getInstrument(
  results: ResultsClient,
  reference: string,
): Promise<InstrumentDocument> {
  const found = await findInstrument(results, reference);
  if (found) return found;
  throw new FluxfloorError("not-found", `There is no instrument "${reference}".`);
}

/** The version that a sweep's frames come from, whatever has been uploaded since. */
export async function pinnedInstrument(
  results: ResultsClient,
  { spec, pins }: Pick<Plan, "spec" | "pins">,
): Promise<InstrumentSummary> {
  const { name } = parseReference(spec.instrument);
  // Releases may change the built-in instrument's arrays, but not its frame or its positions.
  if (name === BUILTIN_INSTRUMENT) return BUILTINS[0];
  return getInstrument(results, `${name}@${pins.instruments[spec.instrument]}`);
}

export async function deleteInstrument(results: ResultsClient, reference: string): Promise<void> {
  const { name } = parseReference(reference);
  if (
    name !== BUILTIN_INSTRUMENT &&
    (await findInstrument(results, reference))?.createdAt !== null
  ) {
    return results.deleteVersions("instrument", reference);
  }
  throw new FluxfloorError("conflict", `"${name}" is built in, and cannot be deleted.`);
}

/** The pinned versions that the store holds: all but the built-in instruments. */
export function uploadsOf({ instruments, series }: Pins): Wire.VersionQuery[] {
  return Object.entries({ instrument: instruments, series }).flatMap(([kind, pinned]) =>
    Object.entries(pinned).flatMap(([reference, digest]) => {
      const { name } = parseReference(reference);
      const isBuiltin =
        kind === "instrument" &&
        (name === BUILTIN_INSTRUMENT || BUILTINS.some((each) => each.digest === digest));
      return isBuiltin ? [] : { kind, reference: `${name}@${digest}` };
    }),
  );
}

async function lookUp<T extends { digest: string }>(
  references: string[],
  find: (reference: string) => Promise<T | undefined>,
): Promise<Map<string, { digest: string; summary: T }>> {
  const found = await Promise.all(references.map(find));
  return new Map(
    found.flatMap((summary, i) =>
      summary ? [[references[i], { digest: summary.digest, summary }]] : [],
    ),
  );
}

/** The version that each reference means now. Unknown ones are left out. */
export async function readCatalogue(
  results: ResultsClient,
  references: Record<keyof Catalogue, string[]>,
): Promise<Catalogue> {
  const [instruments, series] = await Promise.all([
    lookUp(references.instruments, (reference) => findInstrument(results, reference)),
    lookUp(references.series, results.findSeries),
  ]);
  return { instruments, series };
}
