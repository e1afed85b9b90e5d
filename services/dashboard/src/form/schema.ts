// A zod schema as plain JSON Schema, which is what the form reads.
import { z } from "zod";

export interface Schema {
  type?: string;
  title?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  minItems?: number;
  maxItems?: number;
  $ref?: string;
}

function referencesIn(node: unknown): Schema[] {
  if (typeof node !== "object" || node === null) return [];
  return [
    ...("$ref" in node ? [node as Schema] : []),
    ...Object.values(node).flatMap(referencesIn),
  ];
}

/** Each `$ref` is replaced by what it names, so a recursive schema holds itself. */
export function plainSchema(schema: z.ZodType): Schema {
  const root = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }) as Schema;
  function resolved({ $ref, ...own }: Schema): Schema {
    if (!$ref) return own;
    const steps = $ref.split("/").slice(1);
    return { ...resolved(steps.reduce((node, step) => Object(node)[step], root)), ...own };
  }
  for (const node of referencesIn(root)) Object.assign(node, resolved(node));
  return root;
}

export function branchesOf(schema: Schema): Schema[] {
  const branches = (schema.oneOf ?? schema.anyOf)?.flatMap(branchesOf) ?? [schema];
  return branches.filter(({ type }) => type !== "null");
}

/** Whether a field of this name may lie anywhere within a schema. */
export function hasField(schema: Schema, name: string, seen = new Set<Schema>()): boolean {
  if (seen.has(schema)) return false;
  seen.add(schema);
  return branchesOf(schema).some(
    ({ properties = {}, items }) =>
      Object.hasOwn(properties, name) ||
      Object.values(properties)
        .concat(items ?? [])
        .some((inner) => hasField(inner, name, seen)),
  );
}

/** The fixed values that a schema allows. */
export function choicesOf(schema: Schema): unknown[] {
  return branchesOf(schema).flatMap(fixedValues);
}

function fixedValues(branch: Schema): unknown[] {
  if (branch.const !== undefined) return [branch.const];
  return branch.enum ?? (branch.type === "boolean" ? [true, false] : []);
}

export function isChoice(schema: Schema): boolean {
  return branchesOf(schema).every((branch) => fixedValues(branch).length > 0);
}

export function isListOfObjects({ items }: Schema): boolean {
  return items !== undefined && branchesOf(items).some(({ properties }) => properties);
}

/** Whether a value needs more than one control. */
export function isNested(branch: Schema): boolean {
  return branch.properties !== undefined || isListOfObjects(branch);
}
