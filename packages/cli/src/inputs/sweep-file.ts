import {
  type Manifest,
  manifestSchema,
  parseOrThrow,
  type Sweep,
  sweepSchema,
} from "@fluxfloor/contracts";
import { readDocument, withFile } from "./files.ts";
import { pinReferences } from "./references.ts";

export interface SweepFile {
  sweep: Sweep;
  /** Where the file is the manifest of an earlier run. The sweep then has that run's digests. */
  manifest?: Manifest;
}

export function readSweepFile(path: string): SweepFile {
  const document = readDocument(path);
  return withFile(path, () => {
    if (!Object.hasOwn(Object(document), "manifestVersion")) {
      return { sweep: parseOrThrow(sweepSchema, document, "invalid-sweep") };
    }
    const manifest = parseOrThrow(manifestSchema, document, "invalid-sweep");
    return { sweep: pinReferences(manifest.sweep, manifest.pins), manifest };
  });
}
