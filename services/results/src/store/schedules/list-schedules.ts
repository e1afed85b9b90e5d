import type { Page, ScheduleDocument } from "@fluxfloor/contracts";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Queries } from "../../database/connect.ts";
import { pageOf, pageSize, textCursor } from "../paging.ts";
import { scheduleDocument, WITH_LAST_VERDICT } from "./read-schedule.ts";

export async function listSchedules(
  db: Queries,
  page: Wire.PageQuery,
): Promise<Page<ScheduleDocument>> {
  const size = pageSize(page);
  const rows = await db.schedule.findMany({
    where: { name: { gt: textCursor(page) } },
    include: WITH_LAST_VERDICT,
    orderBy: { name: "asc" },
    take: size + 1,
  });
  return pageOf(rows, size, ({ name }) => name, scheduleDocument);
}
