// What the command line does alike with a sweep, a study and an observation.
import { randomUUID } from "node:crypto";
import { join, resolve } from "node:path";
import type { Client, Submission, SubmissionKind } from "@fluxfloor/client";
import { FluxfloorError, hasCode, messageOf, type Warning } from "@fluxfloor/contracts";
import { prepareFolder, writeBytes } from "../inputs/files.ts";
import { type ServerFlags, type Session, withSession } from "../session.ts";
import { Interrupted } from "../terminal/failure.ts";
import { progressLine, type Step } from "../terminal/progress.ts";
import { type Column, printList } from "../terminal/table.ts";

export interface OutputFlags {
  json?: boolean;
  all?: boolean;
  out?: string;
}

export type ListFlags = ServerFlags & { search?: string };

/** How one kind of submission is shown. */
export interface Kind<K extends SubmissionKind, Document = Submission[K]["document"]> {
  name: K;
  /** Of its list, after the id and the name. */
  columns: Column<Submission[K]["item"]>[];
  /** The work that it will take, in words. Empty where that is unknown. */
  estimate(document: Document): string;
  /** How far it has come, while it runs. */
  step(document: Document): Omit<Step, "stage">;
  /** Prints the results of one that has ended, and gives their warnings; null if it has none. */
  print(client: Client, document: Document, flags: OutputFlags): Promise<Warning[] | null>;
  report: "buildReport" | "buildStudyReport" | "buildObservationReport";
}

const UNINTERRUPTED_MS = 60_000;
const OF_COST = ["long-sweep", "long-study", "no-blas"];

/** Those about the cost come before the wait, and the others after it. */
function printWarnings(warnings: Warning[], about: "cost" | "results"): void {
  for (const { code, message } of warnings) {
    if (OF_COST.includes(code) === (about === "cost")) console.error(`Warning: ${message}`);
  }
}

/** For `.catch`: adds a cure to the error of a server that is away. */
function whenAway(cure: string): (error: unknown) => never {
  return (error) => {
    if (!hasCode(error, "unavailable")) throw error;
    throw new FluxfloorError("unavailable", `${messageOf(error)}\n${cure}`);
  };
}

/** Ctrl-C does not cut its requests short. */
export function uninterrupted(client: Client): Client {
  return client.withSignal(AbortSignal.timeout(UNINTERRUPTED_MS));
}

/** Ctrl-C waits for the answer, since it would otherwise leave a submission whose id nobody knows. */
export async function submit<K extends SubmissionKind>(
  { name }: Kind<K>,
  client: Client,
  input: Submission[K]["input"],
): Promise<Submission[K]["document"]> {
  const life = uninterrupted(client).submissions[name];
  return life.get((await life.submit(input, { idempotencyKey: randomUUID() })).id);
}

/** Shows a submission's progress until it ends, however it ends. */
export function watch<K extends SubmissionKind>(
  kind: Kind<K>,
  client: Client,
  id: string,
): Promise<Submission[K]["document"]> {
  const line = progressLine();
  const cure = `The ${kind.name} is kept, and goes on when the server does. To follow it, run: fluxfloor ${kind.name} show ${id}`;
  function onProgress(document: Submission[K]["document"]): void {
    const { status: stage } = document;
    const held = document.warnings.find(({ code }) => code === "not-enqueued");
    if (held) line.show({ stage: "waiting for the queue", detail: held.message });
    else line.show(stage === "running" ? { stage, ...kind.step(document) } : { stage });
  }
  const onAway = (): void => line.show({ stage: "waiting for the server to come back" });
  const ended = client.submissions[kind.name].wait(id, { onProgress, onAway });
  return ended.catch(whenAway(cure)).finally(line.clear);
}

async function writeReport<K extends SubmissionKind>(
  kind: Kind<K>,
  client: Client,
  id: string,
  folder: string,
): Promise<void> {
  const [report, { parseHTML }] = await Promise.all([
    import("@fluxfloor/report"),
    import("linkedom"),
  ]);
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const cure = `The results are kept. For their report, run: fluxfloor ${kind.name} show ${id} --out FOLDER`;
  const files = await report[kind.report](client, id, document).catch(whenAway(cure));
  for (const { name, bytes } of files) await writeBytes(join(folder, name), bytes);
  console.error(`Wrote the report, ${files.length} files, to ${folder}`);
  console.error(`For its plots, open ${resolve(folder, "report.html")}`);
}

/** Prints whatever results there are, and writes their report. Then throws unless it completed. */
async function present<K extends SubmissionKind>(
  kind: Kind<K>,
  client: Client,
  ended: Submission[K]["document"],
  flags: OutputFlags,
): Promise<void> {
  const { id, status, error } = ended;
  const warnings = await kind.print(client, ended, flags);
  printWarnings(warnings ?? [], "results");
  if (warnings && flags.out !== undefined) await writeReport(kind, client, id, flags.out);
  const title = `${kind.name[0].toUpperCase()}${kind.name.slice(1)} ${id}`;
  if (status === "cancelled") throw new FluxfloorError("conflict", `${title} was cancelled.`);
  if (error) throw new FluxfloorError("job-failed", `${title} failed: ${error.message}`);
}

/** Says what a new submission will cost, waits for it and presents it. Ctrl-C cancels it. */
export async function follow<K extends SubmissionKind>(
  kind: Kind<K>,
  { client, signal }: Session,
  submitted: Submission[K]["document"],
  flags: OutputFlags,
): Promise<Submission[K]["document"]> {
  const [{ name }, { id }, work] = [kind, submitted, kind.estimate(submitted)];
  console.error(`Submitted ${name} ${id}${work && `\nEstimated work: ${work}`}`);
  printWarnings(submitted.warnings, "cost");
  const ended = await watch(kind, client, id).catch(async (error) => {
    if (!(signal.reason instanceof Interrupted)) throw error;
    try {
      await uninterrupted(client).submissions[name].cancel(id);
      console.error(`Cancelled ${name} ${id}`);
    } catch (refusal) {
      // One that has just completed is kept.
      if (!hasCode(refusal, "conflict")) throw refusal;
    }
    throw error;
  });
  await present(kind, client, ended, flags);
  return ended;
}

export async function printNewest<K extends SubmissionKind>(
  { name, columns }: Kind<K>,
  client: Client,
  flags: ListFlags,
  study?: string,
): Promise<void> {
  const query = { search: flags.search, study, limit: 50 };
  const { items, nextCursor } = await client.submissions[name].list(query);
  printList(items, flags, [
    { title: "id", text: (item) => item.id },
    { title: "name", text: (item) => item.name ?? "" },
    ...columns,
  ]);
  if (nextCursor) console.error("These are the newest. Use --search to find older ones.");
}

export interface Commands {
  list(flags: ListFlags): Promise<void>;
  show(id: string, flags: ServerFlags & OutputFlags): Promise<void>;
  cancel(id: string, flags: ServerFlags): Promise<void>;
  delete(id: string, flags: ServerFlags): Promise<void>;
}

export function commandsOf<K extends SubmissionKind>(kind: Kind<K>): Commands {
  const end =
    (verb: "cancel" | "delete", done: string): Commands["cancel"] =>
    (id, flags) =>
      withSession(flags, async ({ client }) => {
        await client.submissions[kind.name][verb](id);
        console.log(`${done} ${kind.name} ${id}`);
      });
  return {
    list: (flags) => withSession(flags, ({ client }) => printNewest(kind, client, flags)),
    show(id, flags) {
      if (flags.out !== undefined) prepareFolder(flags.out);
      return withSession(flags, async ({ client }) => {
        // A server that is away from the start is an error at once, and is not waited for.
        await client.submissions[kind.name].get(id);
        await present(kind, client, await watch(kind, client, id), flags);
      });
    },
    cancel: end("cancel", "Cancelled"),
    delete: end("delete", "Deleted"),
  };
}
