import type {
  InstrumentDocument,
  InstrumentSummary,
  Page,
  SeriesDocument,
  SeriesSummary,
} from "@fluxfloor/contracts";
import type { VersionKind, Wire } from "@fluxfloor/contracts/rpc";
import type { BlobCalls } from "./blobs.ts";
import { type Channel, callJson } from "./channel.ts";

/** A version's digest is the SHA-256 of its bundle, and the key of its blob. */
export interface CatalogueCalls {
  addInstrument(
    name: string,
    summary: InstrumentSummary,
    bundle: Uint8Array,
  ): Promise<InstrumentDocument>;
  /** `reference` is a name, or name@digest. */
  findInstrument(reference: string): Promise<InstrumentDocument | undefined>;
  /** Each name's newest version, by name. */
  listInstruments(page?: Wire.PageQuery): Promise<Page<InstrumentDocument>>;
  addSeries(name: string, summary: SeriesSummary, bundle: Uint8Array): Promise<SeriesDocument>;
  findSeries(reference: string): Promise<SeriesDocument | undefined>;
  listSeries(page?: Wire.PageQuery): Promise<Page<SeriesDocument>>;
  /** Every version of a name, or one. Fails as `conflict` while any of them is in use. */
  deleteVersions(kind: VersionKind, reference: string): Promise<void>;
}

export function catalogueCalls(channel: Channel, blobs: BlobCalls): CatalogueCalls {
  async function add<T>(
    kind: VersionKind,
    name: string,
    summary: object,
    bundle: Uint8Array,
  ): Promise<T> {
    const { key: digest } = await blobs.putBlob({ kind, label: name }, bundle);
    const summaryJson = JSON.stringify(summary);
    return callJson(channel, "addVersion", { kind, name, digest, summaryJson });
  }

  async function find<T>(kind: VersionKind, reference: string): Promise<T | undefined> {
    const found: T | null = await callJson(channel, "findVersion", { kind, reference });
    return found ?? undefined;
  }

  return {
    addInstrument: (name, summary, bundle) => add("instrument", name, summary, bundle),
    findInstrument: (reference) => find("instrument", reference),
    listInstruments: (page) => callJson(channel, "listVersions", { kind: "instrument", page }),
    addSeries: (name, summary, bundle) => add("series", name, summary, bundle),
    findSeries: (reference) => find("series", reference),
    listSeries: (page) => callJson(channel, "listVersions", { kind: "series", page }),
    async deleteVersions(kind, reference) {
      await channel.call("deleteVersions", { kind, reference });
    },
  };
}
