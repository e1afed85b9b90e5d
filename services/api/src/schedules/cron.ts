import { type FieldError, fieldErrors, messageOf, type Schedule } from "@fluxfloor/contracts";
import { CronExpressionParser } from "cron-parser";
import { timezoneFault } from "./time-zone.ts";

type Timing = Pick<Schedule, "cron" | "timezone">;

/** The first time of a schedule after `after`, in ISO 8601. */
export function nextRunAfter({ cron, timezone }: Timing, after: Date): string {
  const times = CronExpressionParser.parse(cron, { tz: timezone, currentDate: after });
  return times.next().toDate().toISOString();
}

function cronFault(cron: string): string | undefined {
  const fields = cron.trim().split(/\s+/);
  // The parser would pad a short expression with stars, and run "0 3" every minute or so.
  if (!cron.startsWith("@") && fields.length !== 5 && fields.length !== 6) {
    return 'needs five fields, or six with seconds first. "0 3 * * *" is 03:00 each day.';
  }
  // The parser draws H anew at each reading, so replicas would disagree on the time.
  if (/(^|[\s,])H/.test(cron)) return "holds H, a random time. Give the time itself.";
  try {
    nextRunAfter({ cron, timezone: "UTC" }, new Date());
    return undefined;
  } catch (error) {
    return `is not a cron expression that ever fires (${messageOf(error)}).`;
  }
}

export function checkTiming({ cron, timezone }: Timing, stored?: Timing): void {
  const faults = { cron: cronFault(cron), timezone: timezoneFault(timezone, stored?.timezone) };
  const errors = Object.entries(faults).flatMap(([path, message]): FieldError[] =>
    message ? [{ path, message }] : [],
  );
  if (errors.length > 0) throw fieldErrors("invalid-schedule", errors);
}
