import {
  hasCode,
  nameSchema,
  type ScheduleDocument,
  type ScheduleInput,
  scheduleSchema,
} from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { z } from "zod";
import { goTo } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { isEdited, newDraft, readDraft, writeDraft } from "../form/drafts.ts";
import { Form } from "../form/form.tsx";
import { plainSchema } from "../form/schema.ts";
import { OVERWRITE, type Preset } from "../form/start-from.tsx";
import { type FormDefinition, useFormState } from "../form/use-form.ts";
import { useResource } from "../server/use-resource.ts";
import { PRESETS as SWEEPS } from "../sweeps/presets.ts";

const NEW = "schedule";
const NIGHTLY = {
  name: "nightly",
  cron: "0 2 * * *",
  timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
};

const PRESETS: Record<string, Preset> = Object.fromEntries(
  Object.entries(SWEEPS).map(([name, preset]) => [
    name,
    { ...preset, values: { ...NIGHTLY, sweep: preset.values } },
  ]),
);

const SCHEMA = plainSchema(z.object({ name: nameSchema, ...scheduleSchema.shape }));

/** Saving asks before it replaces any schedule but `edited`. */
function scheduleForm(edited?: string): FormDefinition {
  return {
    name: "schedule",
    schema: SCHEMA,
    action: "Save schedule",
    route: ({ name = "" }) => ["PUT", `schedules/${encodeURIComponent(String(name))}`],
    toRequest: ({ name: _, ...schedule }) => schedule,
    // A sweep alone may be pasted too.
    fromRequest: (request, old) =>
      "noise" in request ? { ...old, sweep: request } : { name: old.name, ...request },
    check: ({ value }) => (Object(value).name ? [] : [{ path: "name", message: "is required." }]),
    async submit(client, schedule, { values }) {
      const name = String(values.name);
      const taken = await client.getSchedule(name).catch((error) => {
        if (!hasCode(error, "not-found")) throw error;
      });
      if (taken && name !== edited && !confirm(`There is a schedule named ${name}. Replace it?`))
        return undefined;
      await client.putSchedule(name, schedule as ScheduleInput);
      return ["schedules", name];
    },
  };
}

/** In the form of a sweep: takes that sweep to the form of a schedule. */
export function ScheduleButton(): ReactNode {
  const { draft } = useFormState();
  function repeat(): void {
    if (isEdited(readDraft(NEW)) && !confirm(`You have begun another schedule. ${OVERWRITE}`))
      return;
    writeDraft(NEW, { ...newDraft(NIGHTLY), values: { ...NIGHTLY, sweep: draft.values } });
    goTo(["new"], { schedule: "new" });
  }
  return (
    <button type="button" onClick={repeat}>
      Repeat it on a schedule
    </button>
  );
}

export function NewSchedulePage(): ReactNode {
  return (
    <>
      <Heading title="New schedule" />
      <Form draftKey={NEW} definition={scheduleForm()} presets={PRESETS} />
    </>
  );
}

function presetOf(schedule: ScheduleDocument): Preset {
  const fields = Object.entries(schedule).filter(([name]) => SCHEMA.properties?.[name]);
  const description = "These are its saved settings. Under another name they are saved as a copy.";
  return { label: schedule.name, description, values: Object.fromEntries(fields) };
}

export function EditSchedulePage({ name }: { name: string }): ReactNode {
  const saved = useResource([name], (client) => client.getSchedule(name).then(presetOf));
  return (
    <>
      <Heading title={`Edit ${name}`} />
      <Loaded resource={saved}>
        {(preset) => (
          <Form
            draftKey={`schedule ${name}`}
            definition={scheduleForm(name)}
            presets={{ preset }}
          />
        )}
      </Loaded>
    </>
  );
}
