// The control of a field that holds one value.
import { type ReactNode, useState } from "react";
import { Choice, Labelled, type LabelProps } from "../controls/labelled.tsx";
import { plainWords } from "../controls/plain-words.ts";
import { withLabels } from "./error-words.ts";
import type { Field } from "./fields.ts";
import { choicesOf } from "./schema.ts";
import { type FormState, useFormState } from "./use-form.ts";
import { isSame } from "./values.ts";

export interface FieldProps {
  field: Field;
  /** False in the later items of a list, whose first item has said it all. */
  hasHints: boolean;
}

/** A longer label would wrap, and push its control below its neighbours. */
const LONGEST_LABEL = 24;

export function errorAt({ errors }: FormState, path: string): string | undefined {
  const messages = errors.filter((error) => error.path === path).map(({ message }) => message);
  return [...new Set(messages)].join(" ") || undefined;
}

export function hintOf({ root }: FormState, { field, hasHints }: FieldProps): string | undefined {
  return hasHints && field.hint ? withLabels(plainWords(field.hint), root, field) : undefined;
}

/** Where a field has variants, its group shows its error and its hint. */
export function labelOf(form: FormState, props: FieldProps): LabelProps {
  const { label, path, variants, style } = props.field;
  const invalid = form.errors.some(({ marks }) => marks.includes(path));
  const wide = style.isWide ?? label.length > LONGEST_LABEL;
  if (variants.length > 0) return { label, invalid, wide };
  return { label, invalid, wide, error: errorAt(form, path), hint: hintOf(form, props) };
}

export function Entry(props: FieldProps): ReactNode {
  const form = useFormState();
  const { field } = props;
  const { notation, value, variant, schema } = field;
  const [typed, setTyped] = useState("");
  const read = (text: string): unknown => notation.parse(text) ?? variant?.blank;
  const label = labelOf(form, props);
  const isList = (schema.anyOf ?? [schema]).some(({ items, maxItems }) => items && maxItems !== 2);
  return (
    <Labelled {...label} wide={label.wide || isList}>
      {(control) => (
        <input
          {...control}
          name={field.path}
          autoComplete="off"
          placeholder={field.fallback}
          // What was typed stays, as "1e" on the way to "1e-7", until something else changes the value.
          value={isSame(read(typed), value) ? typed : notation.format(value)}
          onChange={({ target }) => {
            setTyped(target.value);
            form.set(field, read(target.value));
          }}
        />
      )}
    </Labelled>
  );
}

export type Option = [value: unknown, label: string];

function textOf(value: unknown): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return String(value ?? "");
}

export function emptyOption({ isRequired, fallback }: Field): [string, string] {
  if (isRequired) return ["", "choose one"];
  return [
    "",
    fallback
      ? `${fallback.replace(/^false$/, "no").replace(/^true$/, "yes")} (default)`
      : "default",
  ];
}

/** `options` default to the values that the schema allows. */
export function Select({ options, ...props }: FieldProps & { options?: Option[] }): ReactNode {
  const form = useFormState();
  const { field } = props;
  const offered = options ?? choicesOf(field.schema).map((value): Option => [value, textOf(value)]);
  const chosen = (text: string): unknown => offered.find(([value]) => textOf(value) === text)?.[0];
  return (
    <Choice
      {...labelOf(form, props)}
      name={field.path}
      value={textOf(field.value)}
      options={[
        emptyOption(field),
        ...offered.map(([value, label]): [string, string] => [textOf(value), label]),
      ]}
      onChange={(text) => form.set(field, chosen(text) ?? field.variant?.blank)}
    />
  );
}

export function VariantChoice({ field }: { field: Field }): ReactNode {
  const form = useFormState();
  const { variants, variant, style, path, control } = field;
  const options = variants.map(({ key, label }): [string, string] => [
    key,
    style.variants?.[key] ?? label,
  ]);
  const none: [string, string] = field.isRequired
    ? emptyOption(field)
    : ["", field.fallback ?? "none"];
  const tag = variants.find((each) => each.tag)?.tag;
  return (
    <Choice
      label={
        style.choice ?? { kind: "Kind", preset: "Preset", form: `${field.label} as` }[tag ?? "form"]
      }
      name={`${path}.${tag ?? "variant"}`}
      invalid={control !== "entry" && form.errors.some(({ marks }) => marks.includes(path))}
      wide={options.some(([, label]) => label.length > 20)}
      value={variant?.key ?? (field.value === undefined ? "" : "not understood")}
      options={field.isRequired && variant ? options : [none, ...options]}
      onChange={(key) =>
        form.choose(
          field,
          variants.find((each) => each.key === key),
        )
      }
    />
  );
}
