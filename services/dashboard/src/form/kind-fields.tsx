import type { FieldOutline, KindOutline } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { useResource } from "../server/use-resource.ts";
import { Field, More, SelectField, useDraft } from "./draft-fields.tsx";
import { LIST, NUMBER, TEXT } from "./notations.ts";

const NOTATIONS = { number: NUMBER, text: TEXT, list: LIST };
/** A longer one would wrap, and push its field below its neighbours. */
const LONGEST_LABEL = 24;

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

/** Shown with the required ones. Any other field waits under "More settings". */
const COMMON = [
  ...["amplitudeNm", "totalRmsNm", "exponent", "scale"],
  ...["name", "modes", "cutoffs", "uncertainty"],
];

interface OutlinedProps {
  parent: string;
  field: FieldOutline;
  hints?: boolean;
}

export function OutlinedField({ parent, field, hints = true }: OutlinedProps): ReactNode {
  const { type, title: label, description, choices, fallback } = field;
  const hint = hints ? description : undefined;
  const shared = { path: `${parent}.${field.path}`, label, fallback, hint };
  if (field.path === "series") return <SeriesField {...shared} />;
  if (type === "choice") return <SelectField {...shared} options={choices} />;
  return (
    <Field
      {...shared}
      notation={NOTATIONS[type]}
      wide={type === "list" || label.length > LONGEST_LABEL}
    />
  );
}

interface KindFieldsProps {
  path: string;
  /** Of the choice of kind. */
  label: string;
  kinds: KindOutline[];
  /** What having no kind means, where that is allowed. */
  none?: string;
  hints?: boolean;
}

/** A choice of kind, and each field that its schema gives a title. */
export function KindFields({ path, label, kinds, none, hints }: KindFieldsProps): ReactNode {
  const { get, set } = useDraft();
  const fieldsOf = (wanted: unknown): FieldOutline[] =>
    kinds.find(({ kind }) => kind === wanted)?.fields ?? [];
  /** What both kinds have stays, and a choice that must be made starts at its first. */
  function changeKind(kind: string): void {
    const entries = fieldsOf(kind).map(({ path: inner, required, choices }) => {
      const [name] = inner.split(".");
      return [name, get(`${path}.${name}`) ?? (required ? choices[0] : undefined)];
    });
    const kept = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    set(path, kind ? { kind, ...kept } : undefined);
  }
  const choices = kinds.map(({ kind, title }): [string, string] => [kind, title]);
  const fields = fieldsOf(get(`${path}.kind`));
  const rare = fields.filter((field) => !field.required && !COMMON.includes(field.path));
  const show = (field: FieldOutline): ReactNode => (
    <OutlinedField key={field.path} parent={path} field={field} hints={hints} />
  );
  return (
    <>
      <SelectField
        path={`${path}.kind`}
        label={label}
        options={none ? [["", none], ...choices] : choices}
        onChange={changeKind}
      />
      {fields.filter((field) => !rare.includes(field)).map(show)}
      {rare.length > 0 && (
        <More
          fields={Object.fromEntries(
            rare.map((field) => [`${path}.${field.path}`, field.fallback]),
          )}
        >
          {rare.map(show)}
        </More>
      )}
    </>
  );
}
