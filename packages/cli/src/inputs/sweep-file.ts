import { dirname, isAbsolute, join } from "node:path";
import type { Submission } from "@fluxfloor/client";
import {
  BUILTIN_INSTRUMENT,
  manifestSchema,
  mapReferences,
  mapStudyReferences,
  type Pins,
  type Provenance,
  parseOrThrow,
  referencesOf,
  type Study,
  type Sweep,
  studyManifestSchema,
  studyReferences,
  studySchema,
  sweepSchema,
} from "@fluxfloor/contracts";
import { readTargets } from "@fluxfloor/formats";
import type { Named } from "./attachments.ts";
import { readBytes, readDocument, withFile } from "./files.ts";
import { pinnedBy } from "./references.ts";

export interface RunFile<K extends "sweep" | "study"> {
  kind: K;
  named: Named;
  /** With whatever `pins` holds pinned, and on another instrument if one is given. */
  input(pins: Pins, instrument?: string): Submission[K]["input"];
  /** Where the file is the manifest of an earlier run. What it names then has that run's digests. */
  manifest?: Provenance;
}

function sweepFile(sweep: Sweep, manifest?: Provenance): RunFile<"sweep"> {
  return {
    kind: "sweep",
    named: { ...referencesOf(sweep), instrument: sweep.instrument },
    input: (pins, instrument = sweep.instrument) =>
      mapReferences({ ...sweep, instrument }, pinnedBy(pins)),
    manifest,
  };
}

function studyFile(study: Study, manifest?: Provenance): RunFile<"study"> {
  const own = String(study.sweep.instrument ?? BUILTIN_INSTRUMENT);
  return {
    kind: "study",
    named: { ...studyReferences(study), instrument: study.vary.instrument ? undefined : own },
    input(pins, instrument) {
      const sweep = instrument ? { ...study.sweep, instrument } : study.sweep;
      return mapStudyReferences({ ...study, sweep }, pinnedBy(pins));
    },
    manifest,
  };
}

/** A study's `targets` may be the path of a table, from the study's own folder. */
function withTargets(document: unknown, path: string): unknown {
  const { targets } = Object(document);
  if (typeof targets !== "string") return document;
  const fileName = isAbsolute(targets) ? targets : join(dirname(path), targets);
  const { items, warnings } = readTargets(readBytes(fileName), { fileName });
  for (const { message } of warnings) console.error(`Warning: ${fileName}: ${message}`);
  return { ...Object(document), targets: items };
}

/** A sweep, a study, or the manifest of either. */
export function readSweepFile(path: string): RunFile<"sweep"> | RunFile<"study"> {
  const document = withTargets(readDocument(path), path);
  const has = (field: string): boolean => Object.hasOwn(Object(document), field);
  return withFile(path, () => {
    if (has("manifestVersion") && has("study")) {
      const manifest = parseOrThrow(studyManifestSchema, document, "invalid-study");
      return studyFile(mapStudyReferences(manifest.study, pinnedBy(manifest.pins)), manifest);
    }
    if (has("manifestVersion")) {
      const manifest = parseOrThrow(manifestSchema, document, "invalid-sweep");
      return sweepFile(mapReferences(manifest.sweep, pinnedBy(manifest.pins)), manifest);
    }
    if (["sweep", "vary", "solve", "targets"].some(has) && !has("cron")) {
      return studyFile(parseOrThrow(studySchema, document, "invalid-study"));
    }
    return sweepFile(parseOrThrow(sweepSchema, document, "invalid-sweep"));
  });
}
