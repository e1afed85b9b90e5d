import { randomUUID } from "node:crypto";
import type { Client } from "@fluxfloor/client";
import type { Manifest, Pins, Provenance, Sweep, SweepDocument } from "@fluxfloor/contracts";
import { type AttachmentFlags, readAttachments, uploadAttachments } from "../inputs/attachments.ts";
import { blame, prepareFolder } from "../inputs/files.ts";
import { pinReferences } from "../inputs/references.ts";
import { readSweepFile } from "../inputs/sweep-file.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { Interrupted } from "../terminal/failure.ts";
import { noticeSlowPath } from "../terminal/slow-path.ts";
import { announceSweep, type OutputFlags, presentSweep, watchSweep } from "./follow.ts";

export type RunFlags = ServerFlags & AttachmentFlags & OutputFlags;

const UNINTERRUPTED_MS = 60_000;

function holdsPins(actual: Pins, wanted: Pins): boolean {
  return (["instruments", "series"] as const).every((kind) =>
    Object.entries(wanted[kind]).every(([text, digest]) => actual[kind][text] === digest),
  );
}

/**
 * Submits the sweep as it is written. If someone else's upload under one of its names came in
 * between, that sweep gives way to one pinned to this command's own files.
 */
async function submit(client: Client, sweep: Sweep, uploaded: Pins): Promise<SweepDocument> {
  const send = async (body: Sweep): Promise<SweepDocument> =>
    client.getSweep((await client.submitSweep(body, { idempotencyKey: randomUUID() })).id);
  const first = await send(sweep);
  if (holdsPins(first.pins, uploaded)) return first;
  await client.deleteSweep(first.id);
  return send(pinReferences(sweep, uploaded));
}

function warnOfDifferences(first: Manifest, now: Provenance): void {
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

export async function run(path: string, flags: RunFlags): Promise<void> {
  const { sweep: written, manifest } = readSweepFile(path);
  const { sweep, attachments } = readAttachments(written, flags);
  if (flags.out !== undefined) prepareFolder(flags.out);
  if (!flags.server) await noticeSlowPath();

  await withSession(flags, async ({ client, signal }) => {
    const uploaded = await uploadAttachments(client, attachments);
    // A submission that Ctrl-C cut short would leave a sweep whose id nobody knows.
    const steady = (): Client => client.withSignal(AbortSignal.timeout(UNINTERRUPTED_MS));
    const submitted = await submit(steady(), sweep, uploaded).catch(blame(path));
    const { id } = submitted;
    announceSweep(submitted);
    const finished = await watchSweep(client, id).catch(async (error) => {
      if (signal.reason instanceof Interrupted) {
        await steady().cancelSweep(id);
        console.error(`Cancelled sweep ${id}`);
      }
      throw error;
    });
    await presentSweep(client, finished, flags);
    if (manifest) warnOfDifferences(manifest, finished.provenance);
  });
}
