import type { FieldOutline, KindOutline } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { useResource } from "../server/use-resource.ts";
import { Field, SelectField, useDraft } from "./draft-fields.tsx";
import { LIST, NUMBER, TEXT } from "./notations.ts";

const NOTATIONS = { number: NUMBER, text: TEXT, list: LIST };

function SeriesField({ path, label }: { path: string; label: string }): ReactNode {
  const series = useResource([], (client) => client.listSeries()).data ?? [];
  return (
    <SelectField
      path={path}
      label={label}
      options={[["", "choose one"], ...series.map(({ name }) => name)]}
      hint="Upload one under Instruments."
    />
  );
}

function OutlinedField({ parent, field }: { parent: string; field: FieldOutline }): ReactNode {
  const { type, title: label, choices, fallback } = field;
  const shared = { path: `${parent}.${field.path}`, label, fallback };
  if (field.path === "series") return <SeriesField {...shared} />;
  if (type === "choice") return <SelectField {...shared} options={choices} />;
  return <Field {...shared} notation={NOTATIONS[type]} wide={type === "list"} />;
}

interface KindFieldsProps {
  path: string;
  /** Of the choice of kind. */
  label: string;
  kinds: KindOutline[];
}

/** A choice of kind, and each field that its schema gives a title. */
export function KindFields({ path, label, kinds }: KindFieldsProps): ReactNode {
  const { get, set } = useDraft();
  const fieldsOf = (wanted: unknown): FieldOutline[] =>
    kinds.find(({ kind }) => kind === wanted)?.fields ?? [];
  /** What both kinds have stays, and a choice that must be made starts at its first. */
  function changeKind(kind: string): void {
    const entries = fieldsOf(kind).map(({ path: inner, required, choices }) => {
      const [name] = inner.split(".");
      return [name, get(`${path}.${name}`) ?? (required ? choices[0] : undefined)];
    });
    set(path, { kind, ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)) });
  }
  return (
    <>
      <SelectField
        path={`${path}.kind`}
        label={label}
        options={kinds.map(({ kind, title }) => [kind, title])}
        onChange={changeKind}
      />
      {fieldsOf(get(`${path}.kind`)).map((field) => (
        <OutlinedField key={field.path} parent={path} field={field} />
      ))}
    </>
  );
}
