// From what the form holds to an observation.
import type { Client } from "@fluxfloor/client";
import {
  fieldErrors,
  messageOf,
  type ObservationInput,
  observationInputSchema,
  parseOrThrow,
} from "@fluxfloor/contracts";

type Tree = Record<string, unknown>;

export interface Entry {
  /** In the observation. It is also the name of the control. */
  path: string;
  label: string;
  hint?: string;
  /** Default: a number. A list is JSON, whose outer brackets may be left out. */
  type?: "text" | "list" | "file" | "files";
}

const inOrder = new Intl.Collator("en", { numeric: true }).compare;

function filesIn(values: FormData, path: string): File[] {
  const files = (values.getAll(path) as File[]).filter(({ name }) => name !== "");
  return files.sort((a, b) => inOrder(a.name, b.name));
}

function listOf(text: string, path: string): unknown {
  try {
    const list: unknown[] = JSON.parse(`[${text}]`);
    const [first] = list;
    // One bare pair of a throughput is an item, where any other lone list is the whole.
    const isWhole =
      list.length === 1 &&
      Array.isArray(first) &&
      (!path.endsWith("throughput") || Array.isArray(first[0]));
    return isWhole ? first : list;
  } catch (error) {
    throw fieldErrors("invalid-observation", [
      { path, message: `is not JSON: ${messageOf(error)}` },
    ]);
  }
}

function typedValue(values: FormData, { path, type }: Entry): unknown {
  if (type === "file" || type === "files") {
    const names = filesIn(values, path).map(({ name }) => name);
    return type === "file" || names.length === 0 ? names[0] : names;
  }
  const text = String(values.get(path) ?? "").trim();
  if (text === "" || type === "text") return text || undefined;
  if (type === "list") return listOf(text, path);
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

function setAt(tree: Tree, [step, ...rest]: string[], value: unknown): void {
  if (value === undefined) return;
  tree[step] ??= {};
  if (rest.length === 0) tree[step] = value;
  else setAt(tree[step] as Tree, rest, value);
}

/** Checks every field before it sends any file. */
export async function requestOf(
  client: Client,
  values: FormData,
  entries: Entry[],
): Promise<ObservationInput> {
  const tree: Tree = {};
  for (const entry of entries) setAt(tree, entry.path.split("."), typedValue(values, entry));
  const { extension, ...fields } = tree;
  const request = parseOrThrow(observationInputSchema, fields, "invalid-observation");
  for (const { path, type } of entries.filter((entry) => entry.type?.startsWith("file"))) {
    const options = type === "files" ? { extension: extension as string | undefined } : {};
    const digests: string[] = [];
    for (const file of filesIn(values, path)) {
      const { digest } = await client.addFrames(file, options).catch((error) => {
        if (
          error.code === "invalid-frames" ||
          error.code === "damaged-file" ||
          error.code === "unsupported-format"
        ) {
          throw fieldErrors(error.code, [
            { path, message: error.message.replace(/^The file/, () => file.name) },
          ]);
        }
        throw error;
      });
      digests.push(digest);
    }
    if (digests.length > 0) setAt(request, path.split("."), type === "file" ? digests[0] : digests);
  }
  return request;
}
