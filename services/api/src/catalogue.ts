import {
  BUILTIN_INSTRUMENT,
  FluxfloorError,
  type InstrumentDocument,
  type InstrumentSummary,
  type Page,
  type Pins,
  type Plan,
  parseReference,
} from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import { builtinKey, builtinSummary } from "@fluxfloor/optics";
import type { ResultsClient } from "@fluxfloor/runtime";

/** The cursor of the page after one that holds the built-in instrument alone. */
const FIRST_UPLOAD = ".";

const BUILTIN: InstrumentDocument = {
  name: BUILTIN_INSTRUMENT,
  digest: builtinKey(),
  createdAt: null,
  ...builtinSummary(),
};

/** The built-in instrument leads the first page. It is known without being built. */
export async function listInstruments(
  results: ResultsClient,
  { limit, cursor }: { limit?: number; cursor?: string },
): Promise<Page<InstrumentDocument>> {
  if (cursor) {
    return results.listInstruments({ limit, cursor: cursor === FIRST_UPLOAD ? undefined : cursor });
  }
  const page = await results.listInstruments({ limit: limit && Math.max(1, limit - 1) });
  if (limit !== 1) return { ...page, items: [BUILTIN, ...page.items] };
  return { items: [BUILTIN], nextCursor: page.items.length > 0 ? FIRST_UPLOAD : null };
}

export async function findInstrument(
  results: ResultsClient,
  reference: string,
): Promise<InstrumentDocument | undefined> {
  const { name, digest = BUILTIN.digest } = parseReference(reference);
  if (name !== BUILTIN.name) return results.findInstrument(reference);
  return digest === BUILTIN.digest ? BUILTIN : undefined;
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
  if (name === BUILTIN.name) return BUILTIN;
  return getInstrument(results, `${name}@${pins.instruments[spec.instrument]}`);
}

export async function deleteInstrument(results: ResultsClient, reference: string): Promise<void> {
  if (parseReference(reference).name !== BUILTIN.name) {
    return results.deleteVersions("instrument", reference);
  }
  throw new FluxfloorError("conflict", `"${BUILTIN.name}" is built in, and cannot be deleted.`);
}

/** The pinned versions that the store holds: all but the built-in instrument. */
export function uploadsOf({ instruments, series }: Pins): Wire.VersionQuery[] {
  return Object.entries({ instrument: instruments, series }).flatMap(([kind, pinned]) =>
    Object.entries(pinned).flatMap(([reference, digest]) => {
      const { name } = parseReference(reference);
      const isBuiltin = kind === "instrument" && name === BUILTIN.name;
      return isBuiltin ? [] : { kind, reference: `${name}@${digest}` };
    }),
  );
}
