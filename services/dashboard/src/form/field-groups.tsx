// Fields that hold other fields: objects and lists.
import { type ReactNode, useState } from "react";
import {
  Entry,
  errorAt,
  type FieldProps,
  hintOf,
  Select,
  VariantChoice,
} from "./field-controls.tsx";
import { type Field, nounOf } from "./fields.ts";
import { OWN_CONTROLS } from "./own-controls.tsx";
import type { Schema } from "./schema.ts";
import { useFormState } from "./use-form.ts";
import { isWithin } from "./values.ts";
import { blankOf } from "./variants.ts";

/** More items than this would make typing slow. */
const MOST_ITEMS_SHOWN = 200;

interface FieldsProps {
  fields: Field[];
  hasHints: boolean;
}

function isSingle({ control, variants }: Field): boolean {
  return variants.length === 0 && (control === "entry" || control === "choice");
}

/** It opens once one of its fields is set or refused, and stays open. */
function Folded({
  summary,
  fields,
  children,
}: {
  summary: string;
  fields: Field[];
  children: ReactNode;
}): ReactNode {
  const { errors } = useFormState();
  const [open, setOpen] = useState(false);
  const matters = fields.some(
    ({ path, value, notation, fallback }) =>
      (value !== undefined && notation.format(value) !== fallback) ||
      errors.some((error) => isWithin(error.path, path)),
  );
  return (
    <details open={open || matters} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      <div className="fields">{children}</div>
    </details>
  );
}

/** The usual fields, then the rare ones folded away. */
function Fields({ fields, hasHints }: FieldsProps): ReactNode {
  const show = (field: Field): ReactNode => (
    <FieldView key={field.path} field={field} hasHints={hasHints} />
  );
  const rare = fields.filter(({ isRare }) => isRare);
  const more = rare.filter((field) => isSingle(field) || field.style.isFlat);
  return (
    <>
      {fields.filter(({ isRare }) => !isRare).map(show)}
      {more.length > 0 && (
        <Folded summary={more.length > 1 ? "More settings" : more[0].label} fields={more}>
          {more.map(show)}
        </Folded>
      )}
      {rare
        .filter((field) => !more.includes(field))
        .map((field) => (
          <Folded key={field.path} summary={field.label} fields={[field]}>
            <Content field={field} hasHints={hasHints} />
          </Folded>
        ))}
    </>
  );
}

function Card({ legend, children }: { legend: string; children: ReactNode }): ReactNode {
  return (
    <fieldset>
      <legend>{legend}</legend>
      <div className="fields">{children}</div>
    </fieldset>
  );
}

/** A field that no section names joins the first one, or has a card of its own if it holds others. */
function Sections({ field: { children, style }, hasHints }: FieldProps): ReactNode {
  const sections = Object.entries(style.sections ?? {}).map(([legend, names]) => ({
    legend,
    fields: names.flatMap((name) => children.filter(({ steps }) => steps.at(-1) === name)),
  }));
  const others = children.filter((child) => !sections.some(({ fields }) => fields.includes(child)));
  sections[0].fields.push(...others.filter(isSingle));
  sections.push(
    ...others
      .filter((child) => !isSingle(child))
      .map((child) => ({ legend: child.label, fields: [child] })),
  );
  return sections.map(({ legend, fields }) => {
    const [first] = fields;
    if (first?.style.sections) return <Content key={legend} field={first} hasHints={hasHints} />;
    const isWhole = fields.length === 1 && !isSingle(first);
    return (
      first && (
        <Card key={legend} legend={legend}>
          {isWhole ? (
            <Content field={first} hasHints={hasHints} />
          ) : (
            <Fields fields={fields} hasHints={hasHints} />
          )}
        </Card>
      )
    );
  });
}

/** Items of a few plain fields make a table, whose headings are the labels of its first row. */
function rowClass(item: Field, previous: Field | undefined): string | undefined {
  if (item.variant || !item.children.every(isSingle)) return undefined;
  const headings = (row?: Field): unknown => row?.children.map(({ label }) => label).join();
  return headings(item) === headings(previous) ? "row later" : "row";
}

function Items({ field, hasHints }: FieldProps): ReactNode {
  const form = useFormState();
  const { children, inherited, schema } = field;
  const noun = nounOf(field).toLowerCase();
  if (children.length === 0 && inherited !== undefined) {
    return (
      <button type="button" onClick={() => form.set(field, inherited)}>
        Change the preset's {noun}s
      </button>
    );
  }
  const places = [...children.keys()];
  const isFirstOfKind = (item: Field): boolean =>
    children.find(({ variant }) => variant?.key === item.variant?.key) === item;
  const added = (): unknown[] => [
    ...children.map(({ value }) => value),
    blankOf(schema.items as Schema),
  ];
  return (
    <div className={field.style.isOrdered ? "items ordered" : "items"}>
      {children.slice(0, MOST_ITEMS_SHOWN).map((item, index) => (
        <fieldset key={item.path} className={rowClass(item, children[index - 1])}>
          <legend>{item.label}</legend>
          <div className="fields">
            <Content field={item} hasHints={hasHints && isFirstOfKind(item)} />
          </div>
          <div className="item-actions">
            {field.style.isOrdered && index > 0 && (
              <button
                type="button"
                className="small"
                aria-label={`Move ${noun} ${index + 1} up`}
                onClick={() =>
                  form.reorder(field, places.toSpliced(index - 1, 2, index, index - 1))
                }
              >
                Up
              </button>
            )}
            <button
              type="button"
              className="small"
              aria-label={`Remove ${noun} ${index + 1}`}
              onClick={() => form.reorder(field, places.toSpliced(index, 1))}
            >
              Remove
            </button>
          </div>
        </fieldset>
      ))}
      {children.length > MOST_ITEMS_SHOWN && (
        <p className="hint">
          The other {children.length - MOST_ITEMS_SHOWN} are in the request beside the form.
        </p>
      )}
      <button type="button" onClick={() => form.set(field, added())}>
        Add a {noun}
      </button>
    </div>
  );
}

function Control(props: FieldProps): ReactNode {
  const { field, hasHints } = props;
  const { control, children, style, variant } = field;
  const Own = style.control && OWN_CONTROLS[style.control];
  if (control === "entry") return Own ? <Own {...props} /> : <Entry {...props} />;
  if (control === "choice") return <Select {...props} />;
  if (control === "list") return <Items {...props} />;
  if (style.sections) return <Sections {...props} />;
  const fields = <Fields fields={children} hasHints={hasHints} />;
  if (variant?.tag !== "preset" || variant.key === "own") return fields;
  return (
    <Folded summary={`Change the values of ${variant.key}`} fields={children}>
      {fields}
    </Folded>
  );
}

/** All of a group or a list but its frame. */
export function Content(props: FieldProps): ReactNode {
  const form = useFormState();
  const { field } = props;
  const error = field !== form.root && errorAt(form, field.path);
  const hint = !field.style.isFlat && hintOf(form, props);
  const Aid = field.style.aid && OWN_CONTROLS[field.style.aid];
  return (
    <>
      {hint && <p className="hint">{hint}</p>}
      {Aid && <Aid {...props} />}
      {error && <p className="field-error">{error}</p>}
      {field.variants.length > 0 && <VariantChoice field={field} />}
      <Control {...props} />
    </>
  );
}

function FieldView(props: FieldProps): ReactNode {
  const { field } = props;
  if (isSingle(field)) return <Control {...props} />;
  if (field.style.isFlat) return <Content {...props} />;
  return (
    <Card legend={field.label}>
      <Content {...props} />
    </Card>
  );
}
