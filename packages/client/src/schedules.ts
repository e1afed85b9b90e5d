import type { Page, Run, ScheduleDocument, ScheduleInput } from "@fluxfloor/contracts";
import { allItems, type PageQuery } from "./pages.ts";
import type { Transport } from "./transport.ts";

export interface ScheduleRoutes {
  putSchedule(name: string, schedule: ScheduleInput): Promise<ScheduleDocument>;
  listSchedules(): Promise<ScheduleDocument[]>;
  getSchedule(name: string): Promise<ScheduleDocument>;
  deleteSchedule(name: string): Promise<void>;
  /** Starts a run now. */
  runSchedule(name: string): Promise<Run>;
  /** One page, newest first. */
  listRuns(name: string, query?: PageQuery): Promise<Page<Run>>;
  acceptBaseline(name: string, sweepId: string): Promise<void>;
}

export function scheduleRoutes({ json, bytes }: Transport): ScheduleRoutes {
  const schedules = ["v1", "schedules"];
  return {
    putSchedule: (name, schedule) =>
      json({ method: "PUT", path: [...schedules, name], json: schedule }),
    listSchedules: () => allItems((cursor) => json({ path: schedules, query: { cursor } })),
    getSchedule: (name) => json({ path: [...schedules, name] }),
    deleteSchedule: async (name) =>
      void (await bytes({ method: "DELETE", path: [...schedules, name] })),
    runSchedule: (name) => json({ method: "POST", path: [...schedules, name, "runs"] }),
    listRuns: (name, query) => json({ path: [...schedules, name, "runs"], query }),
    acceptBaseline: async (name, sweepId) =>
      void (await bytes({
        method: "PUT",
        path: [...schedules, name, "baseline"],
        json: { sweepId },
      })),
  };
}
