import type { Client } from "@fluxfloor/client";
import type { Pins, Provenance } from "@fluxfloor/contracts";
import { type AttachmentFlags, readAttachments, uploadAttachments } from "../inputs/attachments.ts";
import { blame, prepareFolder } from "../inputs/files.ts";
import { readSweepFile } from "../inputs/sweep-file.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { Interrupted } from "../terminal/failure.ts";
import type { OutputFlags } from "./follow.ts";
import { type Runnable, runnableStudy, runnableSweep, type Submitted } from "./runnable.ts";

export type RunFlags = ServerFlags & AttachmentFlags & OutputFlags;

const UNINTERRUPTED_MS = 60_000;

function holdsPins(actual: Pins, wanted: Pins): boolean {
  return (["instruments", "series"] as const).every((kind) =>
    Object.entries(wanted[kind]).every(([text, digest]) => actual[kind][text] === digest),
  );
}

/**
 * Submits it as it is written. If someone else's upload under one of its names came in between, that
 * submission gives way to one pinned to this command's own files.
 */
async function submit(
  client: Client,
  runnable: Runnable,
  instrument: string | undefined,
  uploaded: Pins,
): Promise<Submitted> {
  const first = await runnable.submit(client, instrument, { instruments: {}, series: {} });
  if (holdsPins(first.pins, uploaded)) return first;
  await runnable.remove(client, first.id);
  return runnable.submit(client, instrument, uploaded);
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

export async function run(path: string, flags: RunFlags): Promise<void> {
  const file = readSweepFile(path);
  const runnable = "study" in file ? runnableStudy(file.study) : runnableSweep(file.sweep);
  const { instrument, attachments } = readAttachments(runnable.named, flags);
  if (flags.out !== undefined) prepareFolder(flags.out);

  await withSession(flags, async ({ client, signal }) => {
    const uploaded = await uploadAttachments(client, attachments);
    // A submission that Ctrl-C cut short would leave a sweep whose id nobody knows.
    const steady = (): Client => client.withSignal(AbortSignal.timeout(UNINTERRUPTED_MS));
    const { id, announce } = await submit(steady(), runnable, instrument, uploaded).catch(
      blame(path),
    );
    announce();
    const present = await runnable.watch(client, id).catch(async (error) => {
      if (signal.reason instanceof Interrupted) {
        await runnable.cancel(steady(), id);
        console.error(`Cancelled ${runnable.what} ${id}`);
      }
      throw error;
    });
    const provenance = await present(flags);
    if (file.manifest) warnOfDifferences(file.manifest, provenance);
  });
}
