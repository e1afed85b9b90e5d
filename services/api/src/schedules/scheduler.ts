import { hasCode } from "@fluxfloor/contracts";
import { openClock } from "@fluxfloor/runtime";
import type { Context } from "../context.ts";
import { allSchedules, startIfDue } from "./runs.ts";

export interface Scheduler {
  /** Tells the clock of a changed schedule. If that fails, catching up mends it. */
  refresh(): Promise<void>;
  /** Starts the runs that the clock missed, and restores a clock that was lost with the queue. */
  catchUp(): Promise<void>;
  close(): Promise<void>;
}

/** The queue's job schedulers ring on time. The store says what is due, and to one replica only. */
export function createScheduler(context: Context): Scheduler {
  const { settings, log, results } = context;
  const clock = openClock(settings, log, async (name) =>
    startIfDue(context, await results.getSchedule(name)),
  );
  return {
    refresh: () =>
      allSchedules(results)
        .then(clock.set)
        .catch((err) => log.warn({ err }, "setting the clock failed")),

    async catchUp(): Promise<void> {
      const schedules = await allSchedules(results);
      for (const schedule of schedules) {
        await startIfDue(context, schedule).catch((err) => {
          if (hasCode(err, "unavailable")) throw err;
          log.warn({ err, schedule: schedule.name }, "a scheduled run did not start");
        });
      }
      await clock.set(schedules);
    },

    close: clock.close,
  };
}
