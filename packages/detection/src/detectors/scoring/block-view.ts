import { type Moments, measureMoments } from "../../math/moments.ts";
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

function inBasis(
  projector: Projectors[string],
  pixels: Observables,
  { datasets, workspace }: BlockView,
): Observables {
  const width = coordinateCount(projector);
  const projected = (name: string, frames: Frames): Frames =>
    project(
      projector,
      frames,
      workspace.single(name, frames.rows, width),
      workspace.single("head", frames.rows, projector.head.rows),
    );
  const frames = once(() => projected("observables", pixels.frames()));
  const quickMoments = (): Moments | null =>
    projector.pooledOnly
      ? pooledMoments(projector, pixels.frames(), pixels.moments(), workspace)
      : null;
  return {
    frames,
    references: once(() => projected("reference observables", pixels.references())),
    moments: once(
      () =>
        quickMoments() ??
        measureMoments(frames(), workspace.moments("observables", datasets, width)),
    ),
  };
}

export function viewBlock(
  { frames, references, differenced = false }: Block,
  projectors: Projectors,
  scope: Pick<BlockView, "datasets" | "companions" | "workspace">,
): BlockView {
  const { datasets, workspace } = scope;
  const pixels: Observables = {
    frames: () => frames,
    references: () => references,
    moments: once(() => measureMoments(frames, workspace.moments("pixels", datasets, frames.cols))),
  };
  let latest: { basis: string; observables: Observables } | undefined;
  const view: BlockView = {
    ...scope,
    differenced,
    observables(basis) {
      if (basis === null) return pixels;
      if (latest?.basis !== basis) {
        latest = { basis, observables: inBasis(projectors[basis], pixels, view) };
      }
      return latest.observables;
    },
  };
  return view;
}
