import { observationInputSchema } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { missingUploads } from "../form/files/entries.ts";
import { plainSchema } from "../form/schema.ts";
import type { FormDefinition } from "../form/use-form.ts";
import { type Values, valueAt, withValue } from "../form/values.ts";
import { OBSERVATION } from "../submissions/kinds.ts";
import { NewSubmissionPage, submitting } from "../submissions/new-submission-page.tsx";

/** An observation's file may have these. They go with its uploads, and not in the request. */
const UPLOAD_OPTIONS = [["extension"], ["instrument", "psfExtension"], ["telemetry", "unit"]];

function without(values: Values, steps: string[]): Values {
  return valueAt(values, steps) === undefined ? values : withValue(values, steps, undefined);
}

const OBSERVATION_FORM: FormDefinition = {
  ...submitting(OBSERVATION),
  schema: plainSchema(observationInputSchema),
  action: "Search",
  toRequest: (values) => UPLOAD_OPTIONS.reduce(without, values),
  check: missingUploads,
};

const PRESETS = { empty: { label: "An empty form", values: { instrument: {} } } };

export function NewObservationPage(): ReactNode {
  return <NewSubmissionPage kind={OBSERVATION} definition={OBSERVATION_FORM} presets={PRESETS} />;
}
