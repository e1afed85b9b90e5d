import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { Client } from "@fluxfloor/client";
import { ANALYSIS_QUERIES, FluxfloorError, hasCode, parseOrThrow } from "@fluxfloor/contracts";
import { unzipSync } from "fflate";
import { type AttachmentFlags, readAttachments, uploadAttachments } from "../inputs/attachments.ts";
import { blame, prepareFolder, writeBytes } from "../inputs/files.ts";
import { readSweepFile } from "../inputs/sweep-file.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { submit, uninterrupted } from "./life.ts";
import { SWEEP } from "./sweep.ts";

type Flags = ServerFlags & AttachmentFlags & { out: string; fluxRatio?: string; dataset?: string };

/** Has `work` done on a stored sweep, or on a file's, which is stored meanwhile but never run. */
function sweepNamed(
  name: string,
  flags: Flags,
): (client: Client, work: (id: string) => Promise<void>) => Promise<void> {
  if (/^[0-9a-f]{8}[0-9a-f-]*$/i.test(name) && !existsSync(name)) return (_, work) => work(name);
  const file = readSweepFile(name);
  if (file.kind === "study") {
    throw new FluxfloorError("invalid-sweep", `${name}: is a study. Give one sweep, or its id.`);
  }
  const { instrument, attachments } = readAttachments(file.named, flags);
  return async (client, work) => {
    const input = file.input(await uploadAttachments(client, attachments), instrument);
    const { id } = await submit(SWEEP, client, input).catch(blame(name));
    try {
      await client.submissions.sweep.cancel(id).catch((error) => {
        if (!hasCode(error, "conflict")) throw error;
      });
      await work(id);
    } finally {
      await uninterrupted(client).submissions.sweep.delete(id);
    }
  };
}

export function simulate(name: string, flags: Flags): Promise<void> {
  const { out, fluxRatio, dataset } = flags;
  const query = parseOrThrow(
    ANALYSIS_QUERIES.simulation,
    { fluxRatio, dataset },
    "invalid-request",
  );
  const withSweep = sweepNamed(name, flags);
  prepareFolder(out);
  return withSession(flags, ({ client }) =>
    withSweep(client, async (id) => {
      const files = unzipSync(await client.getSimulation(id, query));
      // The observation's pattern would take an earlier visit's frames for this one's.
      const stray = readdirSync(out).find((file) => /^frame-.*\.fits$/.test(file) && !files[file]);
      if (stray) {
        const message = `${join(out, stray)} is not a frame of this visit. Remove the earlier frames, or choose another folder.`;
        throw new FluxfloorError("conflict", message);
      }
      for (const [file, bytes] of Object.entries(files))
        await writeBytes(join(out, basename(file)), bytes);
      const frames = Object.keys(files).filter((file) => file.startsWith("frame-")).length;
      const holding = query.fluxRatio > 0 ? `companions of ${query.fluxRatio}` : "no companion";
      console.log(`Wrote ${frames} frames of dataset ${query.dataset}, with ${holding}, to ${out}`);
      console.log(`To search them, run: fluxfloor detect ${join(out, "observation.yaml")}`);
    }),
  );
}
