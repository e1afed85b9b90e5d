import { parseOrThrow, type ScheduleDocument, scheduleSchema } from "@fluxfloor/contracts";
import { blame, readDocument, withFile } from "../inputs/files.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { type Column, formatTable, print, printList } from "../terminal/table.ts";

const COLUMNS: Column<ScheduleDocument>[] = [
  { title: "name", text: ({ name }) => name },
  { title: "cron", text: ({ cron }) => cron },
  { title: "time zone", text: ({ timezone }) => timezone },
  { title: "next run", text: ({ nextRunAt }) => nextRunAt ?? "never" },
  { title: "last verdict", text: ({ lastVerdict }) => lastVerdict ?? "" },
  { title: "baseline", text: ({ baselineSweepId }) => baselineSweepId ?? "" },
];

export function putSchedule(name: string, path: string, flags: ServerFlags): Promise<void> {
  const document = readDocument(path);
  const schedule = withFile(path, () => parseOrThrow(scheduleSchema, document, "invalid-schedule"));
  return withSession(flags, async ({ client }) => {
    const stored = await client.putSchedule(name, schedule).catch(blame(path));
    print(stored, flags, () => formatTable([stored], COLUMNS));
  });
}

export function listSchedules(flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) =>
    printList(await client.listSchedules(), flags, COLUMNS),
  );
}

export function acceptBaseline(name: string, id: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.acceptBaseline(name, id);
    console.log(`Sweep ${id} is now the baseline of ${name}`);
  });
}

export function deleteSchedule(name: string, flags: ServerFlags): Promise<void> {
  return withSession(flags, async ({ client }) => {
    await client.deleteSchedule(name);
    console.log(`Deleted schedule ${name}`);
  });
}
