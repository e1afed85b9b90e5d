import type { z } from "zod";
import { type ErrorCode, type FieldError, fieldErrors } from "./errors.ts";

/** `["detectors", 1, "modes"]` as `detectors[1].modes`. */
function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`))
    .join("")
    .replace(/^\./, "");
}

/** True where a union's branch failed only because the value is of another type altogether. */
function isOtherBranch(issues: z.core.$ZodIssue[]): boolean {
  return issues.every(
    ({ code, path }) => path.length === 0 && (code === "invalid_type" || code === "invalid_value"),
  );
}

function describeIssue(issue: z.core.$ZodIssue, parent: PropertyKey[]): FieldError[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({
      path: formatPath([...path, key]),
      message: "unknown field. Check its spelling, or remove it.",
    }));
  }
  if (issue.code === "invalid_union") {
    const meant = issue.errors.filter((branch) => !isOtherBranch(branch));
    if (meant.length === 1) return meant[0].flatMap((inner) => describeIssue(inner, path));
  }
  const missing = issue.code === "invalid_type" && issue.message.endsWith("received undefined");
  return [{ path: formatPath(path), message: missing ? "is required." : issue.message }];
}

const MOST_ERRORS = 100;

/** Parses `value`, or throws one error that gives each wrong field's path and cause. */
export function parseOrThrow<S extends z.ZodType>(
  schema: S,
  value: unknown,
  code: ErrorCode,
): z.output<S> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const errors = result.error.issues.flatMap((issue) => describeIssue(issue, []));
  throw fieldErrors(code, errors.slice(0, MOST_ERRORS));
}
