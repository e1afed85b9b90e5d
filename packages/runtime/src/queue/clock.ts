import { createHash } from "node:crypto";
import type { Logger } from "pino";
import type { Settings } from "../settings.ts";
import { openConsumer, openProducer } from "./backend.ts";

const CLOCK_QUEUE = "fluxfloor-clock";

export interface Alarm {
  name: string;
  cron: string;
  timezone: string;
}

export interface Clock {
  /** Makes the queue's job schedulers those of `alarms`, and no others. */
  set(alarms: Alarm[]): Promise<void>;
  close(): Promise<void>;
}

function schedulerId({ name, cron, timezone }: Alarm): string {
  return createHash("sha256")
    .update(JSON.stringify([name, cron, timezone]))
    .digest("hex");
}

/** Calls `ring` with a schedule's name at its times, in one of the processes that have a clock. */
export function openClock(
  settings: Settings,
  log: Logger,
  ring: (name: string) => Promise<void>,
): Clock {
  const producer = openProducer(CLOCK_QUEUE, settings, log);
  const consumer = openConsumer<{ name: string }>(CLOCK_QUEUE, settings, log, ({ name }) =>
    ring(name).catch((err) => log.warn({ err, schedule: name }, "a scheduled run did not start")),
  );
  return {
    set: (alarms: Alarm[]): Promise<void> =>
      producer.use(async (queue) => {
        const stale = new Set((await queue.getJobSchedulers()).map(({ key }) => key));
        for (const alarm of alarms) {
          const id = schedulerId(alarm);
          if (stale.delete(id)) continue;
          await queue.upsertJobScheduler(
            id,
            { pattern: alarm.cron, tz: alarm.timezone },
            {
              name: "tick",
              data: { name: alarm.name },
              opts: { removeOnComplete: true, removeOnFail: true },
            },
          );
        }
        for (const id of stale) await queue.removeJobScheduler(id);
      }),
    close: async (): Promise<void> => {
      await Promise.all([consumer.close(), producer.close()]);
    },
  };
}
