// Says what was probably meant by a field or a value that a schema refuses.
import { z } from "zod";
import { numberCure } from "./numbers.ts";
import {
  fieldPaths,
  kindOf,
  objectsOf,
  ofKind,
  type Path,
  schemasAt,
  valueAt,
  wordsOf,
} from "./outline.ts";
import { folded, nearestWord } from "./spelling.ts";

/** A whole document, and the schema that refused it. */
export interface Refused {
  schema: z.core.$ZodType;
  value: unknown;
}

const LONGEST_QUOTE = 40;
const FIELDS = new WeakMap<z.core.$ZodType, string[][]>();

export function quoted(value: unknown): string {
  if (typeof value === "object" && value) return Array.isArray(value) ? "a list" : "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}

function kindsOf(objects: z.ZodObject[]): string {
  return objects.map((object) => `kind: ${kindOf(object)}`).join(" or ");
}

/** For the key `key` of the object at `path`. */
export function unknownFieldHint({ schema, value }: Refused, path: Path, key: string): string {
  const objects = objectsOf(schemasAt(schema, value, path));
  const own = ofKind(objects, valueAt(value, path)).flatMap(({ shape }) => Object.keys(shape));
  const others = objects.filter((each) => kindOf(each) && Object.hasOwn(each.shape, key));
  if (others.length > 0) return `It goes with ${kindsOf(others)}.`;
  const meant = nearestWord(key, own);
  if (path[0] === "vary" && typeof valueAt(value, [...path, key]) === "object") {
    return `Write the whole path as one key: ${String(path[1])}.${key}`;
  }
  if (meant) return `Did you mean ${meant}?`;
  if (/^\w+[:=]\S/.test(key)) return "Write a colon and a space after the field's name.";
  const elsewhere = FIELDS.get(schema) ?? fieldPaths([schema]);
  FIELDS.set(schema, elsewhere);
  const name = nearestWord(
    key,
    elsewhere.map((steps) => steps[steps.length - 1]),
  );
  const steps = elsewhere.find((each) => each.at(-1) === name);
  if (!steps) return `The fields here are ${[...new Set(own)].join(", ")}.`;
  const place = steps.length > 1 ? `under ${steps.slice(0, -1).join(".")}` : "at the top level";
  return `Did you mean ${name}, which goes ${place}?`;
}

/** A kind that does not exist may be a field of one that does, or a value of such a field. */
function kindHint(objects: z.ZodObject[], word: string): string | undefined {
  const typed = folded(word);
  for (const [name, field] of objects.flatMap(({ shape }) => Object.entries(shape))) {
    const choice = wordsOf([field]).find((each) => folded(each) === typed);
    if (!choice && !(typed.length > 2 && folded(name).startsWith(typed))) continue;
    const kinds = kindsOf(objects.filter(({ shape }) => Object.hasOwn(shape, name)));
    return `Write ${kinds}, with ${choice ? `${name}: ${choice}` : name}.`;
  }
  return undefined;
}

/** For text at `path`, where only certain words will do. */
export function wordHint({ schema, value }: Refused, path: Path): string | undefined {
  const word = valueAt(value, path);
  if (typeof word !== "string") return undefined;
  const meant = nearestWord(word, wordsOf(schemasAt(schema, value, path)));
  if (meant) return `Did you mean "${meant}"?`;
  if (path.at(-1) !== "kind") return undefined;
  return kindHint(objectsOf(schemasAt(schema, value, path.slice(0, -1))), word);
}

const TYPES: Record<string, string> = {
  int: "a whole number",
  string: "text",
  array: "a list",
  object: "an object",
  boolean: "true or false",
};

function typeCure({ schema, value }: Refused, path: Path, expected: string): string | undefined {
  const given = valueAt(value, path);
  if (expected === "number" && typeof given === "string") {
    const named = path.slice(0, path.findLastIndex((step) => typeof step === "string") + 1);
    const [field] = schemasAt(schema, value, named);
    const { description = "" } = (field && z.globalRegistry.get(field)) ?? {};
    const meaning = description.replace(/\.? ?Default:.*/, "");
    return numberCure(given, { name: String(named.at(-1)), meaning });
  }
  if (expected === "array") return "Put it in brackets.";
  return expected === "string" && typeof given !== "object" ? "Put it in quotes." : undefined;
}

/** For a value at `path` that is not of the type `expected`. */
export function wrongTypeMessage(refused: Refused, path: Path, expected: string): string {
  const given = valueAt(refused.value, path);
  const wanted = TYPES[expected] ?? `a ${expected}`;
  if (given === undefined) return path.length > 0 ? "is required." : `must be ${wanted}.`;
  if (given === null) return `is empty, and must be ${wanted}.`;
  const cure = typeCure(refused, path, expected);
  return `must be ${wanted}, not ${quoted(given)}.${cure ? ` ${cure}` : ""}`;
}
