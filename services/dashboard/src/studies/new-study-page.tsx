import { type FieldError, studySchema, sweepSchema } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { z } from "zod";
import { plainSchema } from "../form/schema.ts";
import type { FormDefinition } from "../form/use-form.ts";
import { isRecord, isWithin, type Values } from "../form/values.ts";
import { STUDY } from "../submissions/kinds.ts";
import { NewSubmissionPage, submitting } from "../submissions/new-submission-page.tsx";
import { STUDY_PRESETS } from "./presets.ts";

// In the form, `vary` is a list of rows, so that a row can be typed before its field is chosen.
const rowSchema = z.strictObject({ path: z.string(), values: z.unknown() });

function rowsOf({ vary }: Values): { path?: string; values?: unknown }[] {
  return Array.isArray(vary) ? vary : [];
}

function toRequest(study: Values): Values {
  if (study.vary === undefined) return study;
  return {
    ...study,
    vary: Object.fromEntries(rowsOf(study).map(({ path = "", values = [] }) => [path, values])),
  };
}

function fromRequest(study: Values): Values {
  if (!isRecord(study.vary)) return study;
  return { ...study, vary: Object.entries(study.vary).map(([path, values]) => ({ path, values })) };
}

/** The request has room for one row of each field. */
function checkRows(study: Values): FieldError[] {
  return rowsOf(study).flatMap(({ path }, index, rows) => {
    const first = rows.findIndex((row) => row.path === path);
    const at = `vary[${index}].path`;
    if (!path) return [{ path: at, message: "is required." }];
    const message = `is varied in Field ${first + 1} too. Put all its values there, or choose another.`;
    return first < index ? [{ path: at, message }] : [];
  });
}

/** The API gives a row's field and its values one path, so only the message tells them apart. */
const ABOUT_THE_FIELD = /unknown field|^the sweep('s \S+)? has no |^is not the path|^sets the same/;

function locate({ path, message }: FieldError, study: Values): string {
  const index = rowsOf(study).findIndex((row) => isWithin(path, `vary.${row.path}`));
  return index < 0 ? path : `vary[${index}].${ABOUT_THE_FIELD.test(message) ? "path" : "values"}`;
}

const STUDY_FORM: FormDefinition = {
  ...submitting(STUDY),
  schema: plainSchema(
    z.object({ ...studySchema.shape, sweep: sweepSchema, vary: z.array(rowSchema).optional() }),
  ),
  action: "Run study",
  ...{ toRequest, fromRequest, locate },
  check: ({ value }) => checkRows(value as Values),
};

const PRESETS = Object.fromEntries(
  Object.entries(STUDY_PRESETS).map(([name, study]) => [
    name,
    { label: study.name ?? name, values: fromRequest(study) },
  ]),
);

export function NewStudyPage(): ReactNode {
  return <NewSubmissionPage kind={STUDY} definition={STUDY_FORM} presets={PRESETS} />;
}
