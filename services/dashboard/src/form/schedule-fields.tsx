import type { Client } from "@fluxfloor/client";
import { hasCode, type ScheduleInput } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { Field, Group } from "./draft-fields.tsx";
import { TEXT } from "./notations.ts";

export const NIGHTLY = {
  name: "nightly",
  cron: "0 2 * * *",
  timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
};

/** False if the name is taken, and the person would rather keep that schedule. */
export async function saveSchedule(
  client: Client,
  name: string,
  schedule: ScheduleInput,
): Promise<boolean> {
  const taken = await client.getSchedule(name).catch((error) => {
    if (!hasCode(error, "not-found")) throw error;
  });
  if (taken && !confirm(`There is a schedule named ${name}. Replace it?`)) return false;
  await client.putSchedule(name, schedule);
  return true;
}

export function ScheduleFields(): ReactNode {
  return (
    <Group legend="Schedule">
      <div className="fields">
        <Field path="name" label="Schedule name" notation={TEXT} required />
        <Field
          path="cron"
          label="When, as cron"
          hint="Minute, hour, day, month and weekday"
          notation={TEXT}
        />
        <Field path="timezone" label="Time zone" fallback="UTC" notation={TEXT} />
        <Field
          path="tolerance"
          label="Tolerance"
          hint="With a fixed seed, the share by which a limit may move"
          fallback="0.01"
        />
      </div>
    </Group>
  );
}
