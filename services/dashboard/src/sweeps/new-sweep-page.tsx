import { sweepSchema } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { plainSchema } from "../form/schema.ts";
import type { FormDefinition } from "../form/use-form.ts";
import { ScheduleButton } from "../schedules/schedule-form.tsx";
import { SWEEP } from "../submissions/kinds.ts";
import { NewSubmissionPage, submitting } from "../submissions/new-submission-page.tsx";
import { PRESETS } from "./presets.ts";

const SWEEP_FORM: FormDefinition = {
  ...submitting(SWEEP),
  schema: plainSchema(sweepSchema),
  action: "Run sweep",
};

export function NewSweepPage(): ReactNode {
  return (
    <NewSubmissionPage kind={SWEEP} definition={SWEEP_FORM} presets={PRESETS}>
      <ScheduleButton />
    </NewSubmissionPage>
  );
}
