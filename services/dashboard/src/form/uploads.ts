// A file is uploaded as soon as it is chosen, so that a draft needs to keep only its digest.
import type { FieldError } from "@fluxfloor/contracts";
import { allFields, type Field } from "./fields.ts";

const queues = new Map<string, Promise<void>>();

/** Resolves when the uploads that a draft has started have ended. */
export function uploadsOf(draftKey: string): Promise<void> {
  return queues.get(draftKey) ?? Promise.resolve();
}

/** `upload` must not throw. */
export function queueUpload(draftKey: string, upload: () => Promise<void>): void {
  queues.set(draftKey, uploadsOf(draftKey).then(upload));
}

/** Until its upload has ended, a file stands in the draft by its name. */
export function isDigest(entry: string): boolean {
  return /^[0-9a-f]{64}$/.test(entry);
}

export function entriesOf(value: unknown): string[] {
  return [value ?? []].flat().map(String);
}

export function missingUploads(root: Field): FieldError[] {
  return allFields(root)
    .filter(({ style, control }) => style.control === "files" && control === "entry")
    .flatMap(({ path, value }) => {
      const name = entriesOf(value).find((entry) => !isDigest(entry));
      return name
        ? [{ path, message: `"${name}" is not uploaded. Choose the file, or remove it.` }]
        : [];
    });
}
