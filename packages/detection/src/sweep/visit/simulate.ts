// The terms of a visit's datasets, without the companion and with it.
import type { Terms } from "@fluxfloor/contracts";
import { copyInto, row } from "@fluxfloor/linalg";
import { scoreVisit } from "../../detectors/visit/score.ts";
import { withCumulants } from "../../math/random/cumulants.ts";
import { RandomStream } from "../../math/random/stream.ts";
import type { Workspace } from "../../math/workspace.ts";
import { addToFrames } from "../../sources/companion.ts";
import { makeFramesOf } from "../../sources/datasets.ts";
import type { Injection, Program, VisitProgram } from "../program.ts";
import { everyCompanion, sinkFor } from "../score.ts";
import { termColumn } from "../term-table.ts";
import { drawSums } from "./summed.ts";

function companionStream(
  { noise, psfIndices }: Program,
  dataset: number,
  companion: number,
): RandomStream {
  return new RandomStream(noise.seed, dataset, "companion-photons", psfIndices[companion]);
}

function scoreSummed(
  program: Program,
  inVisit: VisitProgram,
  first: number,
  workspace: Workspace,
  terms: Terms,
): void {
  const { detectors, noise, setWidth, injections } = program;
  const filters = inVisit.summed.flatMap((summed, index) =>
    summed ? { ...summed, ...detectors[index], index } : [],
  );
  if (!noise.visit) return;
  const setting = { scene: program, noise: noise.visit, modes: inVisit.quadraticModes };
  drawSums(filters, setting, { first, datasets: terms.datasets }, workspace, (filter, cell) =>
    termColumn(terms, filters[filter].firstCell + cell, 0),
  );
  for (const { firstCell, cells, index } of filters) {
    const { b = [], bTrue = [] } = inVisit.steps[index].filter ?? {};
    for (let cell = 0; cell < cells.length; cell++) {
      for (let term = 1; term < terms.width; term++) {
        if (term % setWidth > 0)
          termColumn(terms, firstCell + cell, term).fill((term % setWidth === 1 ? b : bTrue)[cell]);
      }
    }
  }
  for (const { detector, companion, fluxRatio, firstTerms } of injections) {
    const summed = inVisit.summed[detector];
    const { firstCell, cutoffs } = detectors[detector];
    firstTerms.forEach((firstTerm, cutoff) => {
      if (!summed || firstTerm < 0) return;
      const cell = companion * cutoffs + cutoff;
      const [mean, variance, third] = summed.cells[cell].companion.map((each) => fluxRatio * each);
      const [a, injected] = [0, firstTerm].map((term) => termColumn(terms, firstCell + cell, term));
      for (let d = 0; d < a.length; d++) {
        injected[d] = withCumulants(
          a[d] + mean,
          variance,
          third,
          companionStream(program, first + d, companion).normal(),
        );
      }
    });
  }
}

/** Injections of one companion at one flux ratio share its photons. */
function groupInjections(injections: Injection[]): Injection[][] {
  const groups = new Map<string, Injection[]>();
  for (const injection of injections) {
    const key = `${injection.companion} ${injection.fluxRatio}`;
    groups.set(key, [...(groups.get(key) ?? []), injection]);
  }
  return [...groups.values()];
}

function scoreFrames(
  program: Program,
  { steps, summed }: VisitProgram,
  first: number,
  workspace: Workspace,
  terms: Terms,
): void {
  if (summed.every(Boolean)) return;
  const { detectors } = program;
  const groups = groupInjections(program.injections.filter(({ detector }) => !summed[detector]));
  for (let d = 0; d < terms.datasets; d++) {
    const { frames, sensed = null } = makeFramesOf(
      program,
      { first: first + d, datasets: 1 },
      workspace,
    );
    const [memo, all] = [new Map(), everyCompanion(program, terms)];
    steps.forEach((step, index) => {
      if (!summed[index])
        scoreVisit(
          step,
          { frames, sensed, memo },
          all.companions,
          sinkFor(detectors[index], all, d),
        );
    });
    for (const group of groups) {
      const [{ companion, fluxRatio }] = group;
      const injected = copyInto(frames, workspace.single("injected", frames.rows, frames.cols));
      addToFrames(
        program,
        companion,
        fluxRatio,
        companionStream(program, first + d, companion),
        (t) => row(injected, t),
      );
      const companions: [number, number] = [companion, companion + 1];
      for (const { detector, firstTerms } of group) {
        const sink = sinkFor(detectors[detector], { terms, companions, firstTerms }, d);
        scoreVisit(steps[detector], { frames: injected, sensed, memo }, companions, sink);
      }
    }
  }
}

/** Fills the terms of the datasets from `first` on. Frames are made only for detectors that need them. */
export function simulateVisits(
  program: Program,
  inVisit: VisitProgram,
  first: number,
  workspace: Workspace,
  terms: Terms,
): void {
  scoreSummed(program, inVisit, first, workspace, terms);
  scoreFrames(program, inVisit, first, workspace, terms);
}
