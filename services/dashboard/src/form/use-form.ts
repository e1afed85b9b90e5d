import type { Client } from "@fluxfloor/client";
import {
  type FieldError,
  FluxfloorError,
  type InstrumentDocument,
  pathOf,
} from "@fluxfloor/contracts";
import { createContext, useContext, useMemo, useState } from "react";
import { useResource } from "../server/use-resource.ts";
import { type Draft, randomKey, readDraft, useDraft, writeDraft } from "./drafts.ts";
import { isAbout, type PlacedError, placeError } from "./error-words.ts";
import { type Field, fieldsOf, fieldsTo } from "./fields.ts";
import type { Schema } from "./schema.ts";
import { renumbered, type Values, withValue } from "./values.ts";
import { converted, type Variant } from "./variants.ts";

/** All that sets one form apart from the others. */
export interface FormDefinition {
  /** The keys of its fields' styles begin with this. */
  name: string;
  schema: Schema;
  /** The text of the button that submits it. */
  action: string;
  /** Where the form's values differ in shape from the request: each from the other. */
  toRequest?(values: Values): Values;
  fromRequest?(request: Values, old: Values): Values;
  /** Where the API's path for an error is not the form's. */
  locate?(error: FieldError, values: Values): string;
  /** Faults that the request cannot show to the API. */
  check?(root: Field): FieldError[];
  /** The method and the path of the request, for its `curl` command. */
  route(values: Values): [method: "POST" | "PUT", path: string];
  /** Gives the address of what it made, or nothing if the user thought better of it. */
  submit(client: Client, request: Values, draft: Draft): Promise<string[] | undefined>;
}

export interface FormState {
  draftKey: string;
  draft: Draft;
  isResumed: boolean;
  root: Field;
  errors: PlacedError[];
  stored: { instruments: InstrumentDocument[]; series: { name: string }[] };
  set(field: Field, value: unknown): void;
  choose(field: Field, variant: Variant | undefined): void;
  /** Keeps the items of a list at these places, in this order. */
  reorder(field: Field, order: number[]): void;
  /** Changes the draft as a whole. */
  replace(changes: Partial<Draft>): void;
  /** Shows a refusal at its fields. */
  refuse(error: unknown): void;
}

export const FormContext = createContext<FormState | undefined>(undefined);

export function useFormState(): FormState {
  return useContext(FormContext) as FormState;
}

export function useForm(definition: FormDefinition, draftKey: string, start: Values): FormState {
  const { draft, isResumed } = useDraft(draftKey, start);
  const [errors, setErrors] = useState<PlacedError[]>([]);
  const { name, schema, locate } = definition;
  const root = useMemo(() => fieldsOf(name, schema, draft.values), [name, schema, draft.values]);
  const instruments = useResource([], (client) => client.listInstruments()).data ?? [];
  const series = useResource([], (client) => client.listSeries()).data ?? [];
  // An upload ends long after the render that started it, so changes build on the draft as it is then.
  const latest = (): Draft => readDraft(draftKey) as Draft;

  function change(changes: Partial<Draft>): void {
    writeDraft(draftKey, { ...latest(), text: undefined, idempotencyKey: randomKey(), ...changes });
  }

  function write({ steps }: Field, value: unknown, aside = latest().aside): void {
    const stays = (depth: number): boolean =>
      fieldsTo(root, pathOf(steps.slice(0, depth))).at(-1)?.variant !== undefined;
    change({ values: withValue(latest().values, steps, value, stays), aside });
  }

  function set(field: Field, value: unknown, aside?: Values): void {
    write(field, value, aside);
    setErrors((old) => old.filter((error) => !isAbout(error, field.path)));
  }

  function choose(field: Field, to: Variant | undefined): void {
    const { path, value, variant: from } = field;
    const aside = { ...draft.aside, ...(from && { [`${path} ${from.key}`]: value }) };
    set(field, to && converted(value, from, to, aside[`${path} ${to.key}`]), aside);
  }

  function reorder(field: Field, order: number[]): void {
    const moved = (path: string): string[] => [renumbered(path, field.path, order) ?? []].flat();
    const aside = Object.entries(draft.aside).flatMap(([key, value]) =>
      moved(key).map((to) => [to, value]),
    );
    const items = order.map((place) => (field.value as unknown[])[place]);
    write(field, items.length > 0 ? items : field.variant && [], Object.fromEntries(aside));
    setErrors((old) =>
      old.flatMap((error) =>
        moved(error.path).map((path) => ({ ...error, path, marks: error.marks.flatMap(moved) })),
      ),
    );
  }

  function replace(changes: Partial<Draft>): void {
    change(changes);
    setErrors([]);
  }

  function refuse(error: unknown): void {
    const { values } = latest();
    const fields = fieldsOf(name, schema, values);
    const refused = error instanceof FluxfloorError ? error.errors : [];
    setErrors(
      refused.map((each) =>
        placeError(fields, { ...each, path: locate?.(each, values) ?? each.path }),
      ),
    );
  }

  const stored = { instruments, series };
  return {
    draftKey,
    draft,
    isResumed,
    root,
    errors,
    stored,
    set,
    choose,
    reorder,
    replace,
    refuse,
  };
}
