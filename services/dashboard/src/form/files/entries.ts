// A field of files holds the digest of each upload. Until its upload has ended, a file stands by its name.
import type { FieldError } from "@fluxfloor/contracts";
import { allFields, type Field } from "../fields.ts";

export function isDigest(entry: string): boolean {
  return /^[0-9a-f]{64}$/.test(entry);
}

export function entriesOf(value: unknown): string[] {
  return [value].flat(2).filter((entry) => typeof entry === "string");
}

/** Where the second roll starts, if the files are listed as two rolls. */
export function splitOf(value: unknown): number | undefined {
  const isSplit = Array.isArray(value) && value.length === 2 && value.some(Array.isArray);
  return isSplit ? entriesOf(value[0]).length : undefined;
}

export function filesValue(entries: string[], split?: number): unknown {
  if (split && split < entries.length)
    return [filesValue(entries.slice(0, split)), filesValue(entries.slice(split))];
  return entries.length > 1 ? entries : entries[0];
}

/**
 * A field's value with more files. Each takes the place of a path that awaits it, where the path ends in
 * its name. The others take the place of the first pattern or folder, which may be one roll, or go last.
 */
export function withNames(
  value: unknown,
  names: string[],
  awaits: (entry: string) => boolean,
): unknown {
  const others = [...names];
  function filled(entry: unknown): unknown {
    if (Array.isArray(entry)) return entry.map(filled);
    const place = others.findIndex(
      (name) => awaits(String(entry)) && `/${entry}`.endsWith(`/${name}`),
    );
    return place < 0 ? entry : others.splice(place, 1)[0];
  }
  const items = [value ?? []].flat().map(filled);
  const pattern = items.findIndex(
    (item) =>
      typeof item === "string" &&
      awaits(item) &&
      !names.includes(item) &&
      !/^[^*?]+\.\w+$/.test(item),
  );
  const next = pattern < 0 || others.length === 0 ? items : items.with(pattern, others.splice(0));
  return filesValue([...entriesOf(next), ...others], splitOf(next));
}

export function missingUploads(root: Field): FieldError[] {
  return allFields(root)
    .filter(({ style }) => style.upload)
    .flatMap(({ path, value, style }) => {
      const name = entriesOf(
        style.upload?.as === "angles" && Array.isArray(value) ? [] : value,
      ).find((entry) => !isDigest(entry));
      return name
        ? [{ path, message: `"${name}" is not uploaded. Choose the file, or remove it.` }]
        : [];
    });
}
