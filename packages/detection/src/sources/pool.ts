// Recombined sampling: frames are made once, and dealt into datasets many times (sampling.md).
import type { Spec } from "@fluxfloor/contracts";
import { RandomStream } from "../math/random/stream.ts";
import type { Workspace } from "../math/workspace.ts";
import { type Block, makeDatasets } from "./datasets.ts";
import type { Scene } from "./scene.ts";

/** A pool holds the frames of `perDeal` datasets, and is shuffled into as many `deals` times. */
export interface Pool {
  perDeal: number;
  deals: number;
}

const DEALS = 16;
const [FEWEST_PER_DEAL, MOST_PER_DEAL] = [5, 25];
/** Long datasets make a pool of fewer datasets, which bounds its memory. */
const POOL_FRAMES = 2500;

export function poolOf(spec: Pick<Spec, "sampling" | "framesPerDataset">): Pool | null {
  if (spec.sampling !== "recombined") return null;
  const fitting = Math.floor(POOL_FRAMES / spec.framesPerDataset);
  return { perDeal: Math.min(MOST_PER_DEAL, Math.max(FEWEST_PER_DEAL, fitting)), deals: DEALS };
}

function shuffled(length: number, stream: RandomStream): Int32Array {
  const order = new Int32Array(length);
  for (let i = 0; i < length; i++) {
    const j = Math.floor(stream.uniform() * (i + 1));
    order[i] = order[j];
    order[j] = i;
  }
  return order;
}

/** The pool whose first dataset is `first`. With two rolls it deals their differences. */
export function makePool(scene: Scene, pool: Pool, first: number, workspace: Workspace): Block {
  const block = makeDatasets(
    scene,
    { first: first / pool.deals, datasets: pool.perDeal },
    workspace,
  );
  const stream = new RandomStream(scene.noise.seed, first, "deal");
  const deals = Array.from({ length: pool.deals }, () => shuffled(block.frames.rows, stream));
  return { ...block, deals };
}
