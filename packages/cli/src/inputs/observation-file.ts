import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import type { Client } from "@fluxfloor/client";
import {
  FluxfloorError,
  type FramesQuery,
  mapReferences,
  type ObservationRequest,
  observationFileSchema,
  observationManifestSchema,
  parseOrThrow,
} from "@fluxfloor/contracts";
import { type Cut, cropFrames } from "@fluxfloor/formats";
import { blame, readBytes, readDocument, withFile } from "./files.ts";
import { frameFilesOf } from "./frame-files.ts";
import { pinnedBy } from "./references.ts";

/** Sends the observation's files, and gives it with their digests for its paths. */
export type ObservationSender = (client: Client) => Promise<ObservationRequest>;

/** The longest array that Node makes. The server has its own limit. */
const MOST_UNPACKED_BYTES = 2 ** 32;

/** The box that is searched, read without the rest of the file. Undefined where that does not pay. */
function readBox(path: string, cut: Cut): Uint8Array | undefined {
  const descriptor = withFile(path, () => openSync(path, "r"));
  const read = (offset: number, length: number): Uint8Array => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
  };
  try {
    const context = { fileName: path, maxUnpackedBytes: MOST_UNPACKED_BYTES };
    return cropFrames({ size: fstatSync(descriptor).size, read }, context, cut);
  } finally {
    closeSync(descriptor);
  }
}

/** Where the search reads. Undefined for an instrument that the server lacks, as it will say. */
async function cutOf(
  client: Client,
  { instrument, center }: Pick<ObservationRequest, "instrument" | "center">,
): Promise<Cut | undefined> {
  if (typeof instrument !== "string") {
    return {
      center: instrument.center,
      reach: instrument.darkHole.outerLambdaD * instrument.pixelsPerLambdaD,
    };
  }
  const stored = await client.getInstrument(instrument).catch(() => undefined);
  return (
    stored && {
      center,
      reach: Math.max(
        ...stored.center,
        stored.height - stored.center[0],
        stored.width - stored.center[1],
      ),
    }
  );
}

/** Reads an observation and finds its files. The server interprets them, one at a time. */
export function readObservationFile(
  path: string,
  flags: { extension?: string },
): ObservationSender {
  const document = readDocument(path);
  if (Object.hasOwn(Object(document), "manifestVersion")) {
    const {
      observation,
      request = observation,
      pins,
    } = withFile(path, () =>
      parseOrThrow(observationManifestSchema, document, "invalid-observation"),
    );
    return async () =>
      mapReferences({ ...request, detectors: observation.detectors }, pinnedBy(pins));
  }
  const { extension, ...request } = withFile(path, () =>
    parseOrThrow(observationFileSchema, document, "invalid-observation"),
  );
  const filesOf = (entry: string | string[]): string[] =>
    [entry]
      .flat()
      .flatMap((each) => frameFilesOf(isAbsolute(each) ? each : join(dirname(path), each)));
  const oneFile = (field: string, entry: string): string => {
    const files = filesOf(entry);
    if (files.length === 1) return files[0];
    throw new FluxfloorError(
      "invalid-observation",
      `${path}: ${field}: names ${files.length} files, but must be one.`,
    );
  };
  const { instrument, derotateDeg, telemetry } = request;
  const lists = (["frames", "science", "reference"] as const).flatMap((field) =>
    request[field] ? [{ field, entries: [request[field]].flat().map(filesOf) }] : [],
  );
  const psf = typeof instrument === "string" ? "" : oneFile("instrument.psf", instrument.psf);
  const angles = typeof derotateDeg === "string" ? oneFile("derotateDeg", derotateDeg) : "";
  const table = telemetry ? oneFile("telemetry.table", telemetry.table) : "";

  return async (client) => {
    async function send(file: string, query: Partial<FramesQuery>, cut?: Cut): Promise<string> {
      const bytes =
        (cut && readBox(file, { ...cut, extension: query.extension })) ?? readBytes(file);
      const name = relative(dirname(path), file)
        .replace(/^(\.\.[\\/])+|\p{Cc}/gu, "")
        .slice(-200);
      const sent = await client
        .addFrames(bytes, { ...query, name })
        .catch((error) =>
          error.message.startsWith(name) ? Promise.reject(error) : blame(file)(error),
        );
      return sent.digest;
    }
    const sent: ObservationRequest = { ...request };
    const cut = await cutOf(client, request);
    for (const { field, entries } of lists) {
      const query = {
        extension: flags.extension ?? extension,
        as: field === "frames" ? "any" : undefined,
      } as const;
      const digests: string[][] = entries.map(() => []);
      for (const [entry, files] of entries.entries()) {
        for (const file of files) digests[entry].push(await send(file, query, cut));
      }
      sent[field] =
        digests.length === 1
          ? digests[0]
          : digests.map((each) => (each.length === 1 ? each[0] : each));
    }
    if (typeof instrument !== "string") {
      const { psfExtension, ...optics } = instrument;
      sent.instrument = { ...optics, psf: await send(psf, { extension: psfExtension }) };
    }
    if (angles) sent.derotateDeg = await send(angles, { as: "angles" });
    if (telemetry) {
      const { unit, errorNm } = telemetry;
      sent.telemetry = { table: await send(table, { as: "telemetry", unit }), errorNm };
    }
    return sent;
  };
}
