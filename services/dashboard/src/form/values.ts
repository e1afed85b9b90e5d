import type { Steps } from "@fluxfloor/contracts";

/** A request, or a part of one, as it stands: right or wrong. The API alone judges it. */
export type Values = Record<string, unknown>;

export function isRecord(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function valueAt(root: unknown, steps: Steps): unknown {
  return steps.reduce((value, step) => Object(value)[step], root);
}

/**
 * A copy with one value set. `undefined` removes the value, and each object that this leaves empty
 * unless `stays` says so of the object's depth. A preset's bare name becomes `{preset}` to take a change.
 */
export function withValue(
  root: Values,
  steps: Steps,
  value: unknown,
  stays: (depth: number) => boolean = () => false,
): Values {
  function replaced(parent: unknown, depth: number): unknown {
    if (depth === steps.length) return value;
    const step = steps[depth];
    if (typeof step === "number") {
      const list = Array.isArray(parent) ? [...parent] : [];
      list[step] = replaced(list[step], depth + 1) ?? {};
      return list;
    }
    const bare = typeof parent === "string" ? { preset: parent } : {};
    const record: Values = isRecord(parent) ? parent : bare;
    const entries = Object.entries({ ...record, [step]: replaced(record[step], depth + 1) });
    const kept = entries.filter(([, child]) => child !== undefined);
    return kept.length > 0 || depth === 0 || stays(depth) ? Object.fromEntries(kept) : undefined;
  }
  return replaced(root, 0) as Values;
}

/** Whether `path` is `outer`, or lies within it. */
export function isWithin(path: string, outer: string): boolean {
  return outer === "" || (path.startsWith(outer) && /^([.[ ]|$)/.test(path.slice(outer.length)));
}

/**
 * Where `path` lies once the list at `list` has its items in `order`, given by their old places.
 * Undefined within an item that was removed.
 */
export function renumbered(path: string, list: string, order: number[]): string | undefined {
  const [, old, rest] =
    (path.startsWith(list) && /^\[(\d+)\](.*)/s.exec(path.slice(list.length))) || [];
  if (old === undefined) return path;
  const place = order.indexOf(Number(old));
  return place < 0 ? undefined : `${list}[${place}]${rest}`;
}
