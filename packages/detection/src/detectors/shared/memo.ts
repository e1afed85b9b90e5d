// With photons a block is scored again for each injection, from the same reference frames. What a
// detector finds in those is kept for as long as they are.
import type { Frames } from "../../sources/frames.ts";
import type { BlockView } from "./block-view.ts";

/** Computes what has a key once. */
export type Memo = <T>(key: unknown, compute: () => T) => T;

export const NO_MEMO: Memo = (_, compute) => compute();

export function memoIn(values: Map<unknown, unknown>): Memo {
  return <T>(key: unknown, compute: () => T) => {
    if (!values.has(key)) values.set(key, compute());
    return values.get(key) as T;
  };
}

const kept = new WeakMap<Frames, Map<string, Map<unknown, unknown>>>();

/** For one dataset's reference frames, in a basis or as pixels. */
export function referenceMemo(block: BlockView, basis: string | null, dataset: number): Memo {
  const [references, name] = [block.observables(null).references(), `${basis} ${dataset}`];
  const byDataset = kept.get(references) ?? new Map();
  const values = byDataset.get(name) ?? new Map();
  kept.set(references, byDataset.set(name, values));
  return memoIn(values);
}
