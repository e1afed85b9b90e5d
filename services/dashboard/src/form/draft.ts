/**
 * A draft is the request's JSON as it stands, right or wrong. Fields edit it by the paths that the
 * API's errors use, such as `detectors[1].modes`, so the API alone judges it.
 */
export type Draft = Record<string, unknown>;

function stepsOf(path: string): string[] {
  return path.match(/[^.[\]]+/g) ?? [];
}

export function isRecord(value: unknown): value is Draft {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function valueAt(draft: Draft, path: string): unknown {
  return stepsOf(path).reduce<unknown>(
    (value, step) => (value as Draft | undefined)?.[step],
    draft,
  );
}

function replaced(parent: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value;
  if (Array.isArray(parent) && /^\d+$/.test(step)) {
    return parent.with(Number(step), replaced(parent[Number(step)], rest, value) ?? {});
  }
  const record = isRecord(parent) ? parent : {};
  const entries = Object.entries({ ...record, [step]: replaced(record[step], rest, value) });
  const kept = entries.filter(([, child]) => child !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** `undefined` removes the field, and any object that it leaves empty but for an item of a list. */
export function withValue(draft: Draft, path: string, value: unknown): Draft {
  return (replaced(draft, stepsOf(path), value) ?? {}) as Draft;
}
