import type { Pins, Provenance } from "@fluxfloor/contracts";
import { type AttachmentFlags, readAttachments, uploadAttachments } from "../inputs/attachments.ts";
import { blame, prepareFolder } from "../inputs/files.ts";
import { type RunFile, readSweepFile } from "../inputs/sweep-file.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { follow, type Kind, type OutputFlags, submit, uninterrupted } from "./life.ts";
import { STUDY } from "./study.ts";
import { SWEEP } from "./sweep.ts";

type RunFlags = ServerFlags & AttachmentFlags & OutputFlags;

function holdsPins(actual: Pins, wanted: Pins): boolean {
  return (["instruments", "series"] as const).every((kind) =>
    Object.entries(wanted[kind]).every(([text, digest]) => actual[kind][text] === digest),
  );
}

function warnOfDifferences(first: Provenance, now: Provenance): void {
  const pairs = {
    "numerical version": [first.numericalVersion, now.numericalVersion],
    version: [first.version, now.version],
    BLAS: [first.blas, now.blas].map((libraries) => libraries.toSorted().join(", ")),
  };
  for (const [what, [before, after]] of Object.entries(pairs)) {
    if (before === after) continue;
    console.error(`Warning: the ${what} was ${before} and is now ${after}, so limits may differ.`);
  }
}

function runFile<K extends "sweep" | "study">(
  kind: Kind<K>,
  file: RunFile<K>,
  path: string,
  flags: RunFlags,
): Promise<void> {
  const { instrument, attachments } = readAttachments(file.named, flags);
  if (flags.out !== undefined) prepareFolder(flags.out);
  return withSession(flags, async (session) => {
    const { client } = session;
    const uploaded = await uploadAttachments(client, attachments);
    const asWritten = file.input({ instruments: {}, series: {} }, instrument);
    let submitted = await submit(kind, client, asWritten).catch(blame(path));
    // Someone else's upload under one of its names came in between, so pin this command's own files.
    if (!holdsPins(submitted.pins, uploaded)) {
      await uninterrupted(client).submissions[kind.name].delete(submitted.id);
      submitted = await submit(kind, client, file.input(uploaded, instrument)).catch(blame(path));
    }
    const { provenance } = await follow(kind, session, submitted, flags);
    if (file.manifest) warnOfDifferences(file.manifest, provenance);
  });
}

export function run(path: string, flags: RunFlags): Promise<void> {
  const file = readSweepFile(path);
  return file.kind === "study"
    ? runFile(STUDY, file, path, flags)
    : runFile(SWEEP, file, path, flags);
}
