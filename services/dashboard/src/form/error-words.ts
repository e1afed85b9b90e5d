// The API's errors, at the form's fields and in the form's words.
import type { FieldError } from "@fluxfloor/contracts";
import { plainWords } from "../controls/plain-words.ts";
import { allFields, type Field, fieldsTo, labelOfName } from "./fields.ts";
import { hasField } from "./schema.ts";
import { isWithin } from "./values.ts";

/** Text in quotes is the user's own, and is passed over. A plain word is taken for English. */
const FIELD_NAME =
  /"[^"]*"|\b(?:[ft]pr|[a-z]+(?:[A-Z]\w*|(?=\.[a-z]|\[\d))(?:\.[a-z]\w*|\[\d+\])*)/g;

/** The field that `name` means in a text about `near`: the one that shares most of its path. */
function namedField(root: Field, near: Field, name: string): Field | undefined {
  for (const outer of fieldsTo(root, near.path).reverse()) {
    const found = allFields(outer).find(({ path }) => `.${path}`.endsWith(`.${name}`));
    if (found) return found;
  }
  return undefined;
}

/** A text about the field `near`, with labels for the names of fields. */
export function withLabels(text: string, root: Field, near: Field): string {
  return text.replace(FIELD_NAME, (name) => {
    if (name.startsWith('"')) return name;
    const label =
      namedField(root, near, name)?.label ?? (hasField(root.schema, name) && labelOfName(name));
    return label ? `“${label}”` : name;
  });
}

/** As in "Detector 2, Cutoffs". */
export function placeOf(root: Field, path: string): string {
  const fields = fieldsTo(root, path).slice(1);
  const isNamed = (field: Field, at: number): boolean =>
    at === fields.length - 1 || !(field.control === "list" || field.style.isFlat);
  return fields
    .filter(isNamed)
    .map(({ label }) => label)
    .join(", ");
}

export interface PlacedError extends FieldError {
  /** The paths of the controls to mark. */
  marks: string[];
}

/** An error about a group marks its fields: those that it names, those filled in, or those required. */
function markedBy(message: string, group: Field): Field[] {
  const names: string[] = message.match(FIELD_NAME) ?? [];
  const entries = group.children.filter(({ control }) => control === "entry");
  const named = entries.filter(({ steps }) => names.includes(String(steps.at(-1))));
  const isFilled = ({ value }: Field): boolean => value !== undefined;
  const required = entries.filter(({ isRequired }) => isRequired);
  const choices = [named.filter(isFilled), named, entries.filter(isFilled), required];
  return choices.find((fields) => fields.length > 0) ?? [group];
}

/** An error at the nearest field that the form shows. */
export function placeError(root: Field, error: FieldError): PlacedError {
  const field = fieldsTo(root, error.path).at(-1) as Field;
  const rest = error.path.slice(field.path.length);
  const item = /^\[(\d+)\]/.exec(rest)?.[1];
  const isOfSeveral = item !== undefined && Array.isArray(field.value) && field.value.length > 1;
  const hasComma = item !== undefined && error.message.includes("with a decimal point");
  const message = [
    isOfSeveral && `item ${Number(item) + 1}:`,
    withLabels(plainWords(error.message), root, field),
    hasComma && "Between two numbers, put a space after the comma.",
  ];
  const isOfGroup = field.control === "group" && field !== root && rest === "";
  const marks = (isOfGroup ? markedBy(error.message, field) : [field]).map(({ path }) => path);
  // A group with no frame has no place of its own to show an error.
  const path = field.style.isFlat ? marks[0] : field.path;
  return { path, message: message.filter(Boolean).join(" "), marks };
}

/** Whether a change at `path` may have mended an error. */
export function isAbout({ path: own, marks }: PlacedError, path: string): boolean {
  return isWithin(own, path) || marks.includes(path);
}

/** A line for each error, with its field named as the form shows it. */
export function summaryOf(root: Field, errors: FieldError[]): string {
  return errors
    .map(({ path, message }) => (path ? `${placeOf(root, path)}: ${message}` : message))
    .join("\n");
}
