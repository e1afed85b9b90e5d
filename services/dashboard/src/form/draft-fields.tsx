import type { FieldError } from "@fluxfloor/contracts";
import { createContext, type ReactNode, useContext, useState } from "react";
import { Choice, Labelled, type LabelProps } from "../controls/labelled.tsx";
import { countFromOne } from "./error-words.ts";
import { type Notation, NUMBER, TEXT } from "./notations.ts";

export interface DraftAccess {
  get(path: string): unknown;
  set(path: string, value: unknown): void;
  errors: FieldError[];
}

export const DraftContext = createContext<DraftAccess>({
  get: () => undefined,
  set: () => {},
  errors: [],
});

export function useDraft(): DraftAccess {
  return useContext(DraftContext);
}

/** The errors at a path, with those in the items of a list there if `items`. */
function errorAt(errors: FieldError[], path: string, items: boolean): string | undefined {
  const own = errors.filter(
    (error) => error.path === path || (items && error.path.startsWith(`${path}[`)),
  );
  return [...new Set(own.map(({ message }) => countFromOne(message)))].join(" ") || undefined;
}

interface FieldProps extends LabelProps {
  path: string;
  /** What the API takes when the field is empty. */
  fallback?: string;
}

export function Field({
  path,
  fallback,
  notation = NUMBER,
  required,
  ...label
}: FieldProps & { notation?: Notation; required?: boolean }): ReactNode {
  const { get, set, errors } = useDraft();
  const [typed, setTyped] = useState("");
  // What was typed stays, as "1e" on the way to "1e-7", until something else changes the value.
  const current = JSON.stringify(notation.parse(typed)) === JSON.stringify(get(path));
  function change(text: string): void {
    setTyped(text);
    set(path, notation.parse(text));
  }
  return (
    <Labelled {...label} error={errorAt(errors, path, true)}>
      {(control) => (
        <input
          {...control}
          name={path}
          autoComplete="off"
          required={required}
          placeholder={fallback}
          value={current ? typed : notation.format(get(path))}
          onChange={(event) => change(event.target.value)}
        />
      )}
    </Labelled>
  );
}

interface SelectFieldProps extends FieldProps {
  options: (string | [string, string])[];
  /** In place of setting the field alone. */
  onChange?: (value: string) => void;
}

export function SelectField({
  path,
  fallback = "",
  onChange,
  ...rest
}: SelectFieldProps): ReactNode {
  const { get, set, errors } = useDraft();
  return (
    <Choice
      {...rest}
      name={path}
      value={TEXT.format(get(path)) || fallback}
      error={errorAt(errors, path, false)}
      onChange={onChange ?? ((value) => set(path, value || undefined))}
    />
  );
}

interface GroupProps {
  legend: string;
  /** Errors about the group as a whole are shown under its legend. */
  path?: string;
  children: ReactNode;
}

export function Group({ legend, path, children }: GroupProps): ReactNode {
  const { errors } = useDraft();
  const error = path && errorAt(errors, path, false);
  return (
    <fieldset>
      <legend>{legend}</legend>
      {error && <p className="field-error">{error}</p>}
      {children}
    </fieldset>
  );
}

interface MoreProps {
  summary?: string;
  /** The paths of the fields inside, each with the text of its default. */
  fields: Record<string, string | undefined>;
  children: ReactNode;
}

/** Fields that few sweeps need. It opens once one of them is changed or refused, and stays open. */
export function More({ summary = "More settings", fields, children }: MoreProps): ReactNode {
  const { get, errors } = useDraft();
  const [open, setOpen] = useState(false);
  const matters = Object.entries(fields).some(
    ([path, fallback]) =>
      (get(path) !== undefined && TEXT.format(get(path)) !== fallback) ||
      errors.some((error) => error.path.startsWith(path)),
  );
  return (
    <details open={open || matters} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      <div className="fields">{children}</div>
    </details>
  );
}

interface ListProps {
  path: string;
  /** What one item is called. */
  noun: string;
  blank: unknown;
  children(itemPath: string, index: number): ReactNode;
}

/** A group of fields for each item of a list, with buttons to add and remove items. */
export function ItemList({ path, noun, blank, children }: ListProps): ReactNode {
  const { get, set } = useDraft();
  const value = get(path);
  const items = Array.isArray(value) ? value : [];
  const remove = (index: number): void =>
    set(path, items.length > 1 ? items.toSpliced(index, 1) : undefined);
  return (
    <>
      {items
        .map((_, index) => `${path}[${index}]`)
        .map((itemPath, index) => (
          <Group key={itemPath} legend={`${noun} ${index + 1}`} path={itemPath}>
            <div className="fields">{children(itemPath, index)}</div>
            <button
              type="button"
              className="small remove"
              aria-label={`Remove ${noun.toLowerCase()} ${index + 1}`}
              onClick={() => remove(index)}
            >
              Remove
            </button>
          </Group>
        ))}
      <button type="button" onClick={() => set(path, [...items, blank])}>
        Add a {noun.toLowerCase()}
      </button>
    </>
  );
}
