// Reads from a schema what it would have taken, so that hints need no list of fields of their own.
import { z } from "zod";

export type Path = readonly PropertyKey[];

/** The alternatives that a schema allows, without their wrappers. */
export function branchesOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(branchesOf);
  if (schema instanceof z.ZodPipe) return [schema.in, schema.out].flatMap(branchesOf);
  const { innerType } = schema._zod.def as { innerType?: z.core.$ZodType };
  return innerType ? branchesOf(innerType) : [schema];
}

export function objectsOf(schemas: z.core.$ZodType[]): z.ZodObject[] {
  return schemas.flatMap(branchesOf).filter((branch) => branch instanceof z.ZodObject);
}

/** The fixed words that they allow. */
export function wordsOf(schemas: z.core.$ZodType[]): string[] {
  const values = schemas.flatMap(branchesOf).flatMap((branch) => [...(branch._zod.values ?? [])]);
  return [...new Set(values.filter((value) => typeof value === "string"))];
}

export function kindOf({ shape }: z.ZodObject): string | undefined {
  return shape.kind && wordsOf([shape.kind])[0];
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, step) => Object(value)[step], root);
}

/** Those of the objects that have the value's `kind`; or all, where none has. */
export function ofKind(objects: z.ZodObject[], value: unknown): z.ZodObject[] {
  const meant = objects.filter((object) => kindOf(object) === Object(value).kind);
  return meant.length > 0 ? meant : objects;
}

function itemsOf(schemas: z.core.$ZodType[]): z.core.$ZodType[] {
  return schemas
    .flatMap(branchesOf)
    .flatMap((branch) => (branch instanceof z.ZodArray ? [branch.element] : []));
}

function valuesOf(schemas: z.core.$ZodType[]): z.core.$ZodType[] {
  return schemas
    .flatMap(branchesOf)
    .flatMap((branch) => (branch instanceof z.ZodRecord ? [branch.valueType] : []));
}

/** The schemas that may govern the place `path` in `value`. */
export function schemasAt(root: z.core.$ZodType, value: unknown, path: Path): z.core.$ZodType[] {
  return path.reduce<z.core.$ZodType[]>(
    (schemas, step, depth) =>
      typeof step === "number"
        ? itemsOf(schemas)
        : ofKind(objectsOf(schemas), valueAt(value, path.slice(0, depth)))
            .flatMap(({ shape }) => (Object.hasOwn(shape, step) ? [shape[String(step)]] : []))
            .concat(valuesOf(schemas)),
    [root],
  );
}

/** Every field at or below these schemas with the fields that lead to it, the shallowest first. */
export function fieldPaths(schemas: z.core.$ZodType[], depth = 3): string[][] {
  if (depth === 0) return [];
  return objectsOf([...schemas, ...itemsOf(schemas)])
    .flatMap(({ shape }) => Object.entries(shape))
    .flatMap(([name, field]) => [
      [name],
      ...fieldPaths([field], depth - 1).map((below) => [name, ...below]),
    ])
    .sort((a, b) => a.length - b.length);
}
