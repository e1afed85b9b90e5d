import { dealerOf, type Moments, measureMoments } from "../../math/moments.ts";
import { once } from "../../math/once.ts";
import type { Workspace } from "../../math/workspace.ts";
import type { Block } from "../../sources/datasets.ts";
import type { Frames } from "../../sources/frames.ts";
import { pooledMoments } from "./pooled-moments.ts";
import { coordinateCount, type Projector, project } from "./projector.ts";

/** By the key of their basis. `pooledOnly` where every reader needs no more than a pooled σ. */
export type Projectors = Record<string, Projector<Float32Array> & { pooledOnly: boolean }>;

/** A block in one basis. Each part is computed once, when it is first asked for. */
export interface Observables {
  frames(): Frames;
  references(): Frames;
  moments(): Moments;
}

/** Some datasets, as every detector sees them. */
export interface BlockView {
  datasets: number;
  /** The companions that are looked for. */
  companions: [start: number, end: number];
  /** The frames are differences of two rolls, so no reference mean is to be taken from them. */
  differenced: boolean;
  /** In a basis, or as pixels. Those of a basis last until another basis is asked for. */
  observables(basis: string | null): Observables;
  workspace: Workspace;
}

/** A block's frames in one basis, which every deal of a pool shares. */
interface Coordinates extends Omit<Observables, "moments"> {
  measure(order: Int32Array | undefined): Moments;
}

type Scope = Pick<BlockView, "datasets" | "companions" | "workspace">;

function withMeasure(
  name: string,
  { frames, references }: Omit<Observables, "moments">,
  { datasets, workspace }: Scope,
): Coordinates {
  const dealer = once(() => dealerOf(frames()));
  const measure = (order: Int32Array | undefined): Moments => {
    const out = workspace.moments(name, datasets, frames().cols);
    return order ? dealer()(order, out) : measureMoments(frames(), out);
  };
  return { frames, references, measure };
}

function inBasis(projector: Projectors[string], block: Block, scope: Scope): Coordinates {
  const { workspace } = scope;
  const projected = (name: string, frames: Frames): (() => Frames) =>
    once(() =>
      project(
        projector,
        frames,
        workspace.single(name, frames.rows, coordinateCount(projector)),
        workspace.single("head", frames.rows, projector.head.rows),
      ),
    );
  const frames = projected("observables", block.frames);
  const references = projected("reference observables", block.references);
  return withMeasure("observables", { frames, references }, scope);
}

/** Remembers its value for the latest key alone. */
function latest<T>(compute: (key: string) => T): (key: string) => T {
  let held: { key: string; value: T } | undefined;
  return (key) => {
    if (held?.key !== key) held = { key, value: compute(key) };
    return held.value;
  };
}

/**
 * A view of each deal of a block, which has one unless it is a pool. Read them one after another.
 * Only moments follow the deal, so a detector that reads frames cannot be recombined.
 */
export function viewDeals(block: Block, projectors: Projectors, scope: Scope): () => BlockView[] {
  const { frames, references, differenced = false, deals = [undefined] } = block;
  const asPixels = { frames: () => frames, references: () => references };
  const pixels = withMeasure("pixels", asPixels, scope);
  const coordinatesIn = latest((basis) => inBasis(projectors[basis], block, scope));
  function view(order: Int32Array | undefined): BlockView {
    const own = { ...pixels, moments: once(() => pixels.measure(order)) };
    const projected = latest((basis): Observables => {
      const [projector, coordinates] = [projectors[basis], coordinatesIn(basis)];
      const quickly = (): Moments | null =>
        projector.pooledOnly && !order
          ? pooledMoments(projector, frames, own.moments(), scope.workspace)
          : null;
      return { ...coordinates, moments: once(() => quickly() ?? coordinates.measure(order)) };
    });
    return {
      ...scope,
      differenced,
      observables: (basis) => (basis === null ? own : projected(basis)),
    };
  }
  // The deals share their buffers, so what they have measured does not last.
  const views = (): BlockView[] => deals.map(view);
  return block.deals ? views : once(views);
}

export function viewBlock(block: Block, projectors: Projectors, scope: Scope): BlockView {
  return viewDeals(block, projectors, scope)()[0];
}
