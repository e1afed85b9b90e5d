import type { Instrument, InstrumentDocument, InstrumentSummary } from "@fluxfloor/contracts";
import { summariseInstrument, unpackBundle } from "@fluxfloor/formats";
import pLimit from "p-limit";
import type pg from "pg";
import type { Queries } from "../../database/connect.ts";
import { readBlob } from "../blobs/read-blob.ts";
import type { VersionDocument } from "./find-version.ts";

/** An instrument may be larger than this service's memory. Past this, later modes are left out. */
const WHOLE_BYTES = 2 ** 28;

const inTurn = pLimit(1);

/** The stretches of a bundle that hold the modes after the first. */
function laterModes(bundle: Uint8Array): [number, number][] {
  const { sensitivity, darkHole } = unpackBundle<Instrument>(bundle);
  return [sensitivity.re, sensitivity.im]
    .map((part) => part.subarray(darkHole.length))
    .map(({ byteOffset, byteLength }) => [byteOffset, byteOffset + byteLength]);
}

/** What is left out stays 0, in untouched pages that take no memory. */
async function summariseStored(
  db: Queries,
  pool: pg.Pool,
  digest: string,
): Promise<InstrumentSummary> {
  let [bundle, at] = [new Uint8Array(0), 0];
  let skipped: [number, number][] = [];
  for await (const { info, data } of readBlob(db, pool, digest)) {
    if (info) bundle = new Uint8Array(info.size);
    if (at > WHOLE_BYTES && skipped.length === 0) skipped = laterModes(bundle);
    if (!skipped.some(([from, to]) => at >= from && at + data.length <= to)) bundle.set(data, at);
    at += data.length;
  }
  const summary = summariseInstrument(unpackBundle(bundle));
  return skipped.length > 0 ? { ...summary, modeContrasts: undefined } : summary;
}

/**
 * The summary that version 0.1 stored of an instrument lacks its warnings and other fields. They
 * are worked out from its arrays when it is first read, and kept. What it has stays as it is.
 */
export async function completeSummary(
  db: Queries,
  pool: pg.Pool,
  document: VersionDocument,
): Promise<VersionDocument> {
  if (!("darkHoleDigest" in document) || (document as Partial<InstrumentDocument>).warnings) {
    return document;
  }
  const { name, digest, createdAt, ...stored } = document;
  const instrument = await inTurn(() => summariseStored(db, pool, digest));
  const summary = { ...instrument, ...stored };
  const data = { summary: JSON.stringify(summary) };
  // A store that is full or read-only still answers.
  await db.version
    .updateMany({ where: { kind: "instrument", name, digest }, data })
    .catch(() => {});
  return { name, digest, createdAt, ...summary };
}
