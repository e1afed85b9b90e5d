import type { Page, Run, Schedule, ScheduleDocument } from "@fluxfloor/contracts";
import type { Notice, Wire } from "@fluxfloor/contracts/rpc";
import { type Channel, callJson, downloadJson } from "./channel.ts";
import { type NewSubmission, toWireSubmission } from "./submissions.ts";

export interface NewRun {
  name: string;
  /** For the clock's run: `nextRunAt` as it was read, and its next value. Absent on request. */
  tick?: Wire.Tick;
  /** The planned sweep, or why it could not be planned, which makes a failed run. */
  outcome: { sweep: NewSubmission } | { refusal: string };
}

/** Times are ISO 8601. */
export interface ScheduleCalls {
  /** While `cron` and `timezone` stay the same, so does the stored `nextRunAt`. */
  putSchedule(name: string, schedule: Schedule, nextRunAt?: string): Promise<ScheduleDocument>;
  getSchedule(name: string): Promise<ScheduleDocument>;
  listSchedules(page?: Wire.PageQuery): Promise<Page<ScheduleDocument>>;
  /** Its sweeps stay. */
  deleteSchedule(name: string): Promise<void>;
  /**
   * Stores the run and its sweep, and moves `nextRunAt`, all or nothing. While a run is pending, a
   * request fails as `conflict`, and the clock's run stays due. Undefined then, and where another
   * caller took the tick.
   */
  startRun(run: NewRun): Promise<Run | undefined>;
  listRuns(name: string, page?: Wire.PageQuery): Promise<Page<Run>>;
  /** The sweep must be a completed run of this schedule. */
  setBaseline(name: string, sweepId: string): Promise<ScheduleDocument>;
  /** Verdicts of the last day to send. One that is not settled comes again after a while. */
  claimNotices(): Promise<Notice[]>;
  settleNotice(id: number): Promise<void>;
}

export function scheduleCalls(channel: Channel): ScheduleCalls {
  return {
    putSchedule: (name, schedule, nextRunAt) =>
      callJson(channel, "putSchedule", { name, scheduleJson: JSON.stringify(schedule), nextRunAt }),
    getSchedule: (name) => callJson(channel, "getSchedule", { name }),
    listSchedules: (page = {}) => callJson(channel, "listSchedules", page),
    async deleteSchedule(name) {
      await channel.call("deleteSchedule", { name });
    },
    async startRun({ name, tick, outcome }) {
      const wire =
        "sweep" in outcome ? { sweep: toWireSubmission("sweep", outcome.sweep) } : outcome;
      const run: Run | null = await callJson(channel, "startRun", { name, tick, ...wire });
      return run ?? undefined;
    },
    listRuns: (name, page) => downloadJson(channel, "listRuns", { name, page }),
    setBaseline: (name, sweepId) => callJson(channel, "setBaseline", { name, sweepId }),
    claimNotices: () => downloadJson(channel, "claimNotices", {}),
    async settleNotice(id) {
      await channel.call("settleNotice", { id });
    },
  };
}
