import { observationInputSchema } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { plainSchema } from "../form/schema.ts";
import { missingUploads } from "../form/uploads.ts";
import type { FormDefinition } from "../form/use-form.ts";
import { OBSERVATION } from "../submissions/kinds.ts";
import { NewSubmissionPage, submitting } from "../submissions/new-submission-page.tsx";

const OBSERVATION_FORM: FormDefinition = {
  ...submitting(OBSERVATION),
  schema: plainSchema(observationInputSchema),
  action: "Search",
  // An observation's file may name an extension, which goes with each upload.
  toRequest: ({ extension: _, ...request }) => request,
  check: missingUploads,
};

const PRESETS = { empty: { label: "An empty form", values: { instrument: {} } } };

export function NewObservationPage(): ReactNode {
  return <NewSubmissionPage kind={OBSERVATION} definition={OBSERVATION_FORM} presets={PRESETS} />;
}
