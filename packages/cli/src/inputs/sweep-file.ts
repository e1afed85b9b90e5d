import {
  manifestSchema,
  mapReferences,
  mapStudyReferences,
  type Provenance,
  parseOrThrow,
  type Study,
  type Sweep,
  studyManifestSchema,
  studySchema,
  sweepSchema,
} from "@fluxfloor/contracts";
import { readDocument, withFile } from "./files.ts";
import { pinnedBy } from "./references.ts";

export type SweepFile = ({ sweep: Sweep } | { study: Study }) & {
  /** Where the file is the manifest of an earlier run. What it names then has that run's digests. */
  manifest?: Provenance;
};

/** A sweep, a study, or the manifest of either. */
export function readSweepFile(path: string): SweepFile {
  const document = readDocument(path);
  const has = (field: string): boolean => Object.hasOwn(Object(document), field);
  return withFile(path, () => {
    if (has("manifestVersion") && has("study")) {
      const manifest = parseOrThrow(studyManifestSchema, document, "invalid-study");
      return { study: mapStudyReferences(manifest.study, pinnedBy(manifest.pins)), manifest };
    }
    if (has("manifestVersion")) {
      const manifest = parseOrThrow(manifestSchema, document, "invalid-sweep");
      return { sweep: mapReferences(manifest.sweep, pinnedBy(manifest.pins)), manifest };
    }
    if (["sweep", "vary", "solve"].some(has) && !has("cron")) {
      return { study: parseOrThrow(studySchema, document, "invalid-study") };
    }
    return { sweep: parseOrThrow(sweepSchema, document, "invalid-sweep") };
  });
}
