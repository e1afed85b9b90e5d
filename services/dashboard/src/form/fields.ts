// The fields that a form shows for a schema and the values in it so far.
import { pathOf, type Steps } from "@fluxfloor/contracts";
import { type FieldStyle, styleOf } from "./field-styles.ts";
import { type Notation, notationOf } from "./notations.ts";
import { isChoice, isListOfObjects, type Schema } from "./schema.ts";
import { isRecord, isWithin, type Values } from "./values.ts";
import { type Variant, variantOf, variantsOf } from "./variants.ts";

export interface Field {
  steps: Steps;
  /** As the API's errors write it. */
  path: string;
  label: string;
  hint?: string;
  /** What the field means when it is empty. */
  fallback?: string;
  isRequired: boolean;
  /** Folded away while it is empty. */
  isRare: boolean;
  style: FieldStyle;
  value: unknown;
  /** The value of the chosen preset, which holds while the field is empty. */
  inherited: unknown;
  /** Empty where there is only one way to write the field. */
  variants: Variant[];
  variant?: Variant;
  /** The schema of the chosen variant. */
  schema: Schema;
  control: "entry" | "choice" | "group" | "list" | "none";
  notation: Notation;
  children: Field[];
}

interface Place {
  steps: Steps;
  value: unknown;
  inherited?: unknown;
  isRequired: boolean;
  /** For an item of a list. */
  label?: string;
  /** The `properties` of the objects round it. */
  within: unknown[];
}

const UNITS: [RegExp, string][] = [
  [/ lambda d$/, " (λ/D)"],
  [/ deg$/, " (degrees)"],
  [/ (nm|pm|mas|hours|minutes|seconds)$/, " ($1)"],
];

/** `slewMinutes` as "Slew (minutes)". */
export function labelOfName(name: string): string {
  const spaced = name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return UNITS.reduce((text, [unit, words]) => text.replace(unit, words), spaced)
    .replace(/\b(rms|psf)\b/g, (word) => word.toUpperCase())
    .replace(/^./, (letter) => letter.toUpperCase());
}

export function nounOf({ style, label }: Field): string {
  return style.noun ?? label.replace(/s$/, "");
}

/** A longer default would be cut off inside its field, so it stays in the hint. */
const LONGEST_FALLBACK = 24;

function notesOf(schema: Schema): Pick<Field, "hint" | "fallback"> {
  const text = (schema.description ?? "").replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
  const [meaning, stated] = text.split(/\.? ?Default: /);
  if (stated?.length > LONGEST_FALLBACK) return { hint: text };
  const given = isRecord(schema.default) ? undefined : schema.default;
  return { hint: meaning, fallback: stated ?? (notationOf(schema).format(given) || undefined) };
}

function controlOf(schema: Schema, isVariant: boolean): Field["control"] {
  if (schema.properties) return "group";
  if (isListOfObjects(schema)) return "list";
  if (!isChoice(schema)) return "entry";
  return isVariant ? "none" : "choice";
}

/** `name` is the form's own, with which the keys of its styles begin. */
export function fieldsOf(name: string, root: Schema, values: Values): Field {
  const sweep = isRecord(values.sweep) ? values.sweep : values;

  function childrenOf(field: Field, { within }: Place): Field[] {
    const { steps, schema, value, variant, style } = field;
    if (field.control === "list") {
      return (Array.isArray(value) ? value : []).map((item, index) => {
        const label = `${nounOf(field)} ${index + 1}`;
        const place = { steps: [...steps, index], value: item, isRequired: true, within, label };
        return fieldAt(schema.items as Schema, place);
      });
    }
    if (field.control !== "group") return [];
    const { properties = {}, required = [] } = schema;
    const own = isRecord(value) ? value : {};
    const preset = style.presets?.[variant?.key ?? ""] ?? field.inherited;
    // A field that the schema lacks is shown too, so that it can be emptied.
    const names = new Set([...Object.keys(properties), ...Object.keys(own)]);
    names.delete(variant?.tag ?? "");
    const isShown = (step: string): boolean => {
      const { isHidden, isUnused } = styleOf([name, ...steps, step], sweep);
      return !isHidden && !(isUnused && own[step] === undefined);
    };
    return [...names].filter(isShown).map((step) =>
      fieldAt(Object.hasOwn(properties, step) ? properties[step] : { title: step }, {
        steps: [...steps, step],
        value: own[step],
        inherited: Object(preset)[step],
        isRequired: required.includes(step),
        within: [...within, properties],
      }),
    );
  }

  function fieldAt(whole: Schema, place: Place): Field {
    const { steps, value, inherited, isRequired, within } = place;
    const style = styleOf([name, ...steps], sweep);
    const ways = style.notation ? [] : variantsOf(whole, style.oneOf);
    // An object that may hold itself is offered as a choice, or its fields would never end.
    const isPlain =
      ways.length === 1 &&
      !ways[0].tag &&
      (isRequired || !within.includes(ways[0].schema.properties));
    const variants = isPlain ? [] : ways;
    const variant = variantOf(variants, value);
    const schema = variant?.schema ?? (isPlain ? ways[0].schema : whole);
    const notation = style.notation ?? notationOf(schema);
    const { hint, fallback } = notesOf(whole);
    const field: Field = {
      ...{ steps, value, inherited, isRequired, style, variants, variant, schema, notation },
      path: pathOf(steps),
      label: place.label ?? style.label ?? whole.title ?? labelOfName(String(steps.at(-1) ?? name)),
      hint: style.hint ?? hint,
      fallback: notation.format(inherited) || (style.fallback ?? fallback),
      isRare: Boolean(style.isRare),
      control: variants.length > 0 && !variant ? "none" : controlOf(schema, variants.length > 0),
      children: [],
    };
    field.children = childrenOf(field, place);
    return field;
  }

  return fieldAt(root, { steps: [], value: values, isRequired: true, within: [] });
}

/** A field, and all those within it. */
export function allFields(field: Field): Field[] {
  return [field, ...field.children.flatMap(allFields)];
}

/** The fields that lead to `path`, from the outermost down to the nearest that the form shows. */
export function fieldsTo(field: Field, path: string): Field[] {
  const inner = field.children.findLast((child) => isWithin(path, child.path));
  return [field, ...(inner ? fieldsTo(inner, path) : [])];
}
