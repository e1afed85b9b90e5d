import {
  FluxfloorError,
  type InstrumentDocument,
  type InstrumentSummary,
  type Plan,
  parseReference,
} from "@fluxfloor/contracts";
import type { ResultsClient } from "@fluxfloor/runtime";

export function findInstrument(
  results: ResultsClient,
  reference: string,
): Promise<InstrumentDocument | undefined> {
  return results.findInstrument(reference);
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
export function pinnedInstrument(
  results: ResultsClient,
  { spec, pins }: Pick<Plan, "spec" | "pins">,
): Promise<InstrumentSummary> {
  const { name } = parseReference(spec.instrument);
  return getInstrument(results, `${name}@${pins.instruments[spec.instrument]}`);
}
