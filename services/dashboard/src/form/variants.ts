// The ways in which one field may be written: kinds, presets, a list or a range.
import {
  branchesOf,
  choicesOf,
  isChoice,
  isListOfObjects,
  isNested,
  type Schema,
} from "./schema.ts";
import { isRecord, type Values } from "./values.ts";

export interface Variant {
  key: string;
  label: string;
  schema: Schema;
  /** What it starts as. */
  blank: unknown;
  /** The field that tells it from the others, which the choice of variant sets. */
  tag?: "kind" | "preset";
}

/** What a new value starts as: the choices that must be made, each at its first. */
export function blankOf(schema: Schema): unknown {
  const branch = branchesOf(schema).find(isNested) ?? branchesOf(schema)[0];
  if (branch.items) return isListOfObjects(branch) ? [blankOf(branch.items)] : [];
  if (!branch.properties) return choicesOf(branch)[0] ?? "";
  const needed = Object.entries(branch.properties).filter(
    ([name, field]) =>
      branch.required?.includes(name) && (isChoice(field) || branchesOf(field).some(isNested)),
  );
  return Object.fromEntries(needed.map(([name, field]) => [name, blankOf(field)]));
}

function objectVariants(schema: Schema, words: unknown[], oneOf: string[]): Variant[] {
  const { properties = {}, required = [], title } = schema;
  const blank = blankOf(schema);
  if (properties.kind?.const) {
    const key = String(properties.kind.const);
    return [{ key, label: title ?? key, schema, blank, tag: "kind" }];
  }
  if (oneOf.some((name) => name in properties)) {
    return oneOf.map((key) => {
      const own = Object.entries(properties).filter(
        ([name]) => name === key || !oneOf.includes(name),
      );
      const only = { ...schema, properties: Object.fromEntries(own), required: [...required, key] };
      return { key, label: key, schema: only, blank: blankOf(only) };
    });
  }
  const presets = choicesOf(properties.preset ?? {})
    .map(String)
    .map(
      (key): Variant => ({
        key,
        label: key,
        schema,
        blank: words.includes(key) ? key : { preset: key },
        tag: "preset",
      }),
    );
  const [key, label] = "from" in properties ? ["range", "a range"] : ["own", "your own"];
  return [...presets, { key, label: title ?? label, schema, blank, tag: presets[0]?.tag }];
}

/** `oneOf` names fields of which an object takes exactly one. Each then makes a variant. */
export function variantsOf(schema: Schema, oneOf: string[] = []): Variant[] {
  const branches = branchesOf(schema);
  if (!branches.some(isNested)) return [];
  const words = choicesOf(schema);
  const open = branches
    .filter((branch) => !isChoice(branch))
    .flatMap((branch): Variant[] => {
      if (branch.properties) return objectVariants(branch, words, oneOf);
      const [key, label] = branch.items ? ["list", "a list"] : ["single", "one value"];
      return [{ key, label: branch.title ?? label, schema: branch, blank: blankOf(branch) }];
    });
  const fixed = words
    .filter((word) => !open.some(({ key }) => key === word))
    .map((word) => ({
      key: String(word),
      label: String(word),
      schema: { const: word },
      blank: word,
    }));
  return [...open, ...fixed];
}

/** The variant in which a value is written. Among plain objects, the one with most of its fields. */
export function variantOf(variants: Variant[], value: unknown): Variant | undefined {
  if (value === undefined) return undefined;
  if (Array.isArray(value)) return variants.find(({ schema }) => schema.items);
  if (!isRecord(value)) {
    return (
      variants.find(({ blank }) => blank === value) ?? variants.find(({ key }) => key === "single")
    );
  }
  const tagged = variants.find(({ tag, key }) => tag && value[tag] === key);
  const known = ({ schema }: Variant): number =>
    Object.keys(value).filter((name) => schema.properties?.[name]).length;
  const plain = variants.filter(
    ({ schema, tag, blank }) => schema.properties && !(tag && (!isRecord(blank) || tag in blank)),
  );
  return tagged ?? plain.sort((a, b) => known(b) - known(a))[0];
}

/** The field of `to` that takes the value of `from`'s field: its namesake, or the same in mas or λ/D. */
function counterpart(name: string, from: Schema, to: Schema): string | undefined {
  const type = from.properties?.[name]?.type;
  return [name, `${name}Mas`, name.replace(/Mas$/, "")].find(
    (other) =>
      from.properties?.[name] && to.properties?.[other] && to.properties[other].type === type,
  );
}

/** The list in `to` that can hold a value of the kind `from`, as a sum of noises holds its parts. */
function holderIn(to: Variant, from: Variant): string | undefined {
  return Object.entries(to.schema.properties ?? {}).find(
    ([, { items }]) =>
      from.tag === "kind" && items && variantsOf(items).some(({ key }) => key === from.key),
  )?.[0];
}

/**
 * A value written as another variant. The fields that both have keep their values, and the rest are
 * as in `earlier`, which is what that variant last held.
 */
export function converted(
  value: unknown,
  from: Variant | undefined,
  to: Variant,
  earlier: unknown,
): unknown {
  if (!from || !isRecord(value) || !to.schema.properties) return earlier ?? to.blank;
  const holder = holderIn(to, from);
  if (holder) return earlier ?? { ...(to.blank as Values), [holder]: [value] };
  const restored = Object.entries(isRecord(earlier) ? earlier : {}).filter(
    ([name]) => !counterpart(name, to.schema, from.schema),
  );
  const carried = Object.entries(value).flatMap(([name, inner]) => {
    const other = name !== from.tag && counterpart(name, from.schema, to.schema);
    return other ? [[other, inner]] : [];
  });
  if (restored.length + carried.length === 0) return to.blank;
  const blank = isRecord(to.blank) ? to.blank : { preset: to.blank };
  return { ...blank, ...Object.fromEntries([...restored, ...carried]) };
}
