import { randomUUID } from "node:crypto";
import type { Client } from "@fluxfloor/client";
import { FluxfloorError, type ObservationDocument } from "@fluxfloor/contracts";
import { describeCandidate } from "@fluxfloor/report/findings";
import { blame, prepareFolder } from "../inputs/files.ts";
import { readObservationFile } from "../inputs/observation-file.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { Interrupted } from "../terminal/failure.ts";
import { findingsText } from "../terminal/findings-text.ts";
import { noticeSlowPath } from "../terminal/slow-path.ts";
import { print, printList } from "../terminal/table.ts";
import { type OutputFlags, watch, writeReport } from "./follow.ts";

const CANCEL_PATIENCE_MS = 60_000;

async function present(client: Client, id: string, flags: OutputFlags): Promise<void> {
  const observation = await watch<ObservationDocument>(
    "observation",
    id,
    ({ status }) => ({ stage: status }),
    (options) => client.waitForObservation(id, options),
  );
  if (observation.error) {
    throw new FluxfloorError(
      "job-failed",
      `Observation ${id} failed: ${observation.error.message}`,
    );
  }
  const findings = await client.getFindings(id);
  print(findings, flags, () => findingsText(observation, findings, flags.all));
  for (const { message } of findings.warnings) console.error(`Warning: ${message}`);
  if (flags.out !== undefined) await writeReport(client, id, flags.out, "buildObservationReport");
}

export async function observe(
  path: string,
  flags: ServerFlags & OutputFlags & { extension?: string },
): Promise<void> {
  const send = readObservationFile(path, flags);
  if (flags.out !== undefined) prepareFolder(flags.out);
  if (!flags.server) await noticeSlowPath();
  await withSession(flags, async ({ client, signal }) => {
    const { id } = await client
      .submitObservation(await send(client), { idempotencyKey: randomUUID() })
      .catch(blame(path));
    console.error(`Submitted observation ${id}`);
    await present(client, id, flags).catch(async (error) => {
      if (signal.reason instanceof Interrupted) {
        const steady = client.withSignal(AbortSignal.timeout(CANCEL_PATIENCE_MS));
        // One that has just completed is kept.
        await steady.cancelObservation(id).then(
          () => console.error(`Cancelled observation ${id}`),
          () => {},
        );
      }
      throw error;
    });
  });
}

export function listObservations(flags: ServerFlags & { search?: string }): Promise<void> {
  return withSession(flags, async ({ client }) => {
    const { items, nextCursor } = await client.listObservations({
      search: flags.search,
      limit: 50,
    });
    printList(items, flags, [
      { title: "id", text: ({ id }) => id },
      { title: "name", text: ({ name }) => name ?? "" },
      { title: "status", text: ({ status }) => status },
      { title: "best candidate", text: ({ best }) => (best ? describeCandidate(best) : "") },
      { title: "submitted", text: ({ createdAt }) => createdAt },
    ]);
    if (nextCursor) console.error("These are the newest. Use --search to find older ones.");
  });
}

export function showObservation(id: string, flags: ServerFlags & OutputFlags): Promise<void> {
  if (flags.out !== undefined) prepareFolder(flags.out);
  return withSession(flags, ({ client }) => present(client, id, flags));
}

export function deleteObservation(id: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.deleteObservation(id);
    console.log(`Deleted observation ${id}`);
  });
}
