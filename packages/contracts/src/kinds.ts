// Detectors and noise come in kinds. Forms and reports learn of each from its schema.
import { z } from "zod";

type KindSchema = z.ZodObject<{ kind: z.ZodLiteral<string> }>;

/** A union whose error lists its kinds. */
export function unionOfKinds<const T extends readonly [KindSchema, ...KindSchema[]]>(
  options: T,
): z.ZodDiscriminatedUnion<T, "kind"> {
  const kinds = options.map(({ shape }) => `"${shape.kind.value}"`);
  const error = `must be an object whose kind is ${kinds.slice(0, -1).join(", ")} or ${kinds.at(-1)}.`;
  return z.discriminatedUnion("kind", options, { error });
}

/** A field that has a `title`, as people are shown it. */
export interface FieldOutline {
  /** Within the kind, such as `amplitudeErrors.rms`. */
  path: string;
  /** Any unit follows in brackets. */
  title: string;
  description: string;
  type: "number" | "text" | "list" | "choice";
  choices: string[];
  required: boolean;
  /** What an empty field means. */
  fallback: string | undefined;
}

export interface KindOutline {
  kind: string;
  title: string;
  fields: FieldOutline[];
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

function typeOf({ enum: choices, type }: JsonSchema): FieldOutline["type"] {
  if (choices) return "choice";
  if (type === "string") return "text";
  return type === "number" || type === "integer" ? "number" : "list";
}

function fieldsOf(object: JsonSchema, prefix = ""): FieldOutline[] {
  const properties = (object.properties ?? {}) as Record<string, JsonSchema>;
  return Object.entries(properties).flatMap(([name, field]): FieldOutline[] => {
    if (field.properties) return fieldsOf(field, `${prefix}${name}.`);
    if (!field.title) return [];
    const [description, stated] = (field.description ?? "").split(/\.? ?Default: /);
    return [
      {
        path: prefix + name,
        title: field.title,
        description,
        type: typeOf(field),
        choices: (field.enum ?? []).map(String),
        required: prefix === "" && (object.required ?? []).includes(name),
        fallback: field.default === undefined ? stated : String(field.default),
      },
    ];
  });
}

export function outlineFields(object: z.ZodObject): FieldOutline[] {
  return fieldsOf(z.toJSONSchema(object, { io: "input" }));
}

export function outlineKinds({ options }: { options: readonly KindSchema[] }): KindOutline[] {
  return options.map((option) => {
    const schema = z.toJSONSchema(option, { io: "input" });
    const kind = option.shape.kind.value;
    return { kind, title: schema.title ?? kind, fields: fieldsOf(schema) };
  });
}
