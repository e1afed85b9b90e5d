import type { z } from "zod";
import { type ErrorCode, type FieldError, fieldErrors } from "./errors.ts";
import {
  quoted,
  type Refused,
  unknownFieldHint,
  wordHint,
  wrongTypeMessage,
} from "./hints/hints.ts";
import { type Path, valueAt } from "./hints/outline.ts";
import { printable } from "./printable.ts";

type Issue = z.core.$ZodIssue;

const MOST_ERRORS = 100;

/** `["detectors", 1, "modes"]` as `detectors[1].modes`. */
function formatPath(path: Path): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return printable(steps.join("").replace(/^\./, "")).replaceAll("\n", "\\n");
}

/** True where a union's branch failed only because the value is of another type altogether. */
function isOtherBranch(issues: Issue[]): boolean {
  return issues.every(
    ({ code, path }) => path.length === 0 && (code === "invalid_type" || code === "invalid_value"),
  );
}

/** One issue for each wrong place, with its whole path. A union's is that of the branch meant. */
function separate(issue: Issue, parent: Path): Issue[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({ ...issue, keys: [key], path: [...path, key] }));
  }
  const branches = issue.code === "invalid_union" ? issue.errors : [];
  const meant = branches.filter((branch) => !isOtherBranch(branch));
  if (meant.length === 1) return meant[0].flatMap((inner) => separate(inner, path));
  return [{ ...issue, path }];
}

/** A schema's own message stands. Only zod's stock ones are replaced. */
function describe(issue: Issue, refused: Refused): string {
  const { path, message } = issue;
  const isStock = /^(Invalid (input|option)|Too (small|big))/.test(message);
  const given = valueAt(refused.value, path);
  const withHint = (text: string): string => [text, wordHint(refused, path) ?? []].flat().join(" ");
  switch (issue.code) {
    case "unrecognized_keys":
      return `unknown field. ${unknownFieldHint(refused, path.slice(0, -1), issue.keys[0])}`;
    case "invalid_type":
      return isStock ? wrongTypeMessage(refused, path, issue.expected) : message;
    case "invalid_value": {
      const not = given === undefined ? "" : `, not ${quoted(given)}`;
      const choices = issue.values.map(quoted).join(" or ");
      return withHint(isStock ? `must be ${choices}${not}.` : message);
    }
    case "invalid_union":
      return withHint(
        path.at(-1) === "kind" ? message.replace("an object whose kind is ", "") : message,
      );
    case "too_small":
    case "too_big": {
      if (!isStock) return message;
      const [words, bound] =
        issue.code === "too_small"
          ? [issue.inclusive ? "at least" : "above", issue.minimum]
          : [issue.inclusive ? "at most" : "below", issue.maximum];
      if (typeof given === "number") return `must be ${words} ${bound}, not ${given}.`;
      const { length } = given as string | unknown[];
      if (length === 0) return "is empty.";
      return `must have ${words} ${bound} ${Array.isArray(given) ? "items" : "characters"}, not ${length}.`;
    }
    default:
      return message;
  }
}

/** Several values where a sweep takes one are a study. */
function studyHint(issue: Issue, { value }: Refused, code: ErrorCode): string {
  const given = valueAt(value, issue.path);
  const isSeveral = Array.isArray(given) || Object.hasOwn(Object(given), "steps");
  const takesOne =
    issue.code === "invalid_value" ||
    (issue.code === "invalid_type" && /number|int|string/.test(issue.expected));
  const isField = typeof issue.path.at(-1) === "string";
  if (!(isSeveral && takesOne && isField && /^invalid-(sweep|study)$/.test(code))) return "";
  const field = formatPath(issue.path).replace(/^sweep\./, "");
  return ` To try each value, run a study: { sweep: …, vary: { ${field}: … } }. See docs/studies.md.`;
}

/** Parses `value`, or throws one error that gives each wrong field's path, cause and cure. */
export function parseOrThrow<S extends z.ZodType>(
  schema: S,
  value: unknown,
  code: ErrorCode,
): z.output<S> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const refused = { schema, value };
  const issues = result.error.issues.flatMap((issue) => separate(issue, []));
  const errors = issues.slice(0, MOST_ERRORS).map(
    (issue): FieldError => ({
      path: formatPath(issue.path),
      message: describe(issue, refused) + studyHint(issue, refused, code),
    }),
  );
  throw fieldErrors(code, errors);
}
