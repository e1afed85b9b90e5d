import { dirname, isAbsolute, join } from "node:path";
import type { Client } from "@fluxfloor/client";
import {
  mapReferences,
  type ObservationRequest,
  observationFileSchema,
  observationManifestSchema,
  parseOrThrow,
} from "@fluxfloor/contracts";
import { joinCubes, writeNpy } from "@fluxfloor/formats";
import { blame, readDocument, withFile } from "./files.ts";
import { frameFilesOf, readFrameFile } from "./frame-files.ts";
import { pinnedBy } from "./references.ts";

/** Sends the observation's files, and gives it with their digests for its paths. */
export type ObservationSender = (client: Client) => Promise<ObservationRequest>;

type Part = Parameters<typeof joinCubes>[0][number];

function joined(parts: Part[]): Part {
  return { name: parts[0].name, cube: joinCubes(parts) };
}

/**
 * Single frames travel as one cube. Whatever may be a roll stays apart, for the server to tell: each
 * of two entries, and each file of several frames.
 */
function readUploads(paths: string[], extension: string | undefined): Part[] {
  const entries = paths.map((path) =>
    frameFilesOf(path).map((name) => ({ name, cube: readFrameFile(name, { extension }) })),
  );
  if (entries.length === 2) return entries.map(joined);
  const files = entries.flat();
  return files.length > 0 && files.every(({ cube }) => cube.shape[0] === 1)
    ? [joined(files)]
    : files;
}

async function send(client: Client, parts: Part[]): Promise<string[]> {
  const digests: string[] = [];
  for (const { name, cube } of parts) {
    digests.push((await client.addFrames(writeNpy(cube)).catch(blame(name))).digest);
  }
  return digests;
}

/** Reads an observation and all its frames, so that a fault shows before any server is needed. */
export function readObservationFile(
  path: string,
  flags: { extension?: string },
): ObservationSender {
  const document = readDocument(path);
  if (Object.hasOwn(Object(document), "manifestVersion")) {
    const { observation, pins } = withFile(path, () =>
      parseOrThrow(observationManifestSchema, document, "invalid-observation"),
    );
    return async () => mapReferences(observation, pinnedBy(pins));
  }
  const { extension: written, ...request } = withFile(path, () =>
    parseOrThrow(observationFileSchema, document, "invalid-observation"),
  );
  const read = (paths: string | string[], extension?: string): Part[] =>
    readUploads(
      [paths].flat().map((each) => (isAbsolute(each) ? each : join(dirname(path), each))),
      extension,
    );
  const { instrument } = request;
  const [science, reference] = [request.science, request.reference ?? []].map((paths) =>
    read(paths, flags.extension ?? written),
  );
  const psf = typeof instrument === "string" ? [] : [joined(read(instrument.psf))];
  return async (client) => ({
    ...request,
    science: await send(client, science),
    reference: reference.length > 0 ? await send(client, reference) : undefined,
    instrument:
      typeof instrument === "string"
        ? instrument
        : { ...instrument, psf: (await send(client, psf))[0] },
  });
}
