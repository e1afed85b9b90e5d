// With photons the companion changes σ and brings noise of its own, so it is injected.
import type { Terms } from "@fluxfloor/contracts";
import { copyInto, dot } from "@fluxfloor/linalg";
import type { Filter } from "../detectors/kind.ts";
import { kindOf } from "../detectors/registry.ts";
import { RandomStream } from "../math/random/stream.ts";
import type { Workspace } from "../math/workspace.ts";
import { quantumOf } from "../sources/camera.ts";
import { addCompanion, type Companion, companionAt, filterSampler } from "../sources/companion.ts";
import { type Block, datasetRows } from "../sources/datasets.ts";
import { setCount } from "../statistics/cells.ts";
import type { Injection, Program } from "./program.ts";
import { scoreBlock } from "./score.ts";
import { termColumn } from "./term-table.ts";

/** The stream of a companion's photons in the d-th dataset of a block. */
type Streams = (d: number) => RandomStream;

/** a, b and any b′ follow from those without the companion. False where they say nothing of σ. */
function injectIntoFilter(
  { weights, pooled }: Filter,
  companion: Companion,
  streams: Streams,
  [[a, ...others], [injectedA, ...injectedOthers]]: Float64Array[][],
): boolean {
  const [b] = others;
  if (pooled && b.includes(0)) return false;
  const draw = filterSampler(companion, weights);
  const square = dot(weights, weights);
  for (let d = 0; d < a.length; d++) {
    const { signal, variance } = draw(streams(d));
    const before = pooled ? square / b[d] : 1;
    const after = pooled ? before + variance / weights.length : 1;
    injectedA[d] = (a[d] * before + signal) / after;
    for (let i = 0; i < others.length; i++) injectedOthers[i][d] = (others[i][d] * before) / after;
  }
  return true;
}

function inject(
  program: Program,
  { detector: place, companion: c, fluxRatio, firstTerms }: Injection,
  block: Block & { first: number },
  workspace: Workspace,
  terms: Terms,
): void {
  const { photons, noise, psfIndices, setWidth } = program;
  if (!photons) return;
  const detector = program.detectors[place];
  const companion = companionAt(program, quantumOf(photons), c, fluxRatio);
  const streams: Streams = (d) =>
    new RandomStream(noise.seed, block.first + d, "companion-photons", psfIndices[c]);

  const filter = kindOf(detector).filter?.(detector.step, c);
  const setAt = (first: number): Float64Array[] =>
    Array.from({ length: setWidth }, (_, t) =>
      termColumn(terms, detector.firstCell + c, first + t),
    );
  if (filter && injectIntoFilter(filter, companion, streams, [0, firstTerms[0]].map(setAt))) return;

  const { rows, cols } = block.frames;
  const frames = copyInto(block.frames, workspace.single("injected", rows, cols));
  for (let d = 0; d < rows / companion.frames; d++) {
    addCompanion(companion, streams(d), datasetRows(frames, d, companion.frames));
  }
  scoreBlock({ ...program, detectors: [detector] }, { ...block, frames }, workspace, {
    terms,
    companions: [c, c + 1],
    firstTerms,
  });
}

/** Scores a block again with each of the program's injections, after its own terms are in. */
export function scoreInjections(
  program: Program,
  block: Block & { first: number },
  workspace: Workspace,
  terms: Terms,
): void {
  for (const injection of program.injections) inject(program, injection, block, workspace, terms);
}

/** The program that injects at these flux ratios of each cell. Cells that can share one do. */
export function withInjections(program: Program, injectedAt: number[][]): Program {
  const { detectors, psfIndices, setWidth } = program;
  const injections = detectors.flatMap(({ firstCell, cutoffs }, detector) =>
    psfIndices.flatMap((_, companion) => {
      const first = firstCell + companion * cutoffs;
      const own = injectedAt.slice(first, first + cutoffs);
      return [...new Set(own.flat())].map((fluxRatio): Injection => {
        const firstTerms = own.map((each) => setWidth * (1 + each.indexOf(fluxRatio)) || -1);
        return { detector, companion, fluxRatio, firstTerms };
      });
    }),
  );
  return { ...program, width: setWidth * setCount(injectedAt), injections };
}
