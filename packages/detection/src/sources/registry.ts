import type { NoisePart } from "@fluxfloor/contracts";
import type { Catalogue, Report } from "../instrument/catalogue.ts";
import { flat, perMode, powerLaw } from "./gaussian.ts";
import { pointing } from "./pointing.ts";
import { series } from "./series.ts";
import type { FrameSource, RunCounts } from "./source.ts";
import type { PlannedSweep } from "./visit.ts";

const SOURCES = {
  "power-law": powerLaw,
  "per-mode": perMode,
  series,
  flat,
  pointing,
} satisfies { [K in NoisePart["kind"]]: FrameSource<Extract<NoisePart, { kind: K }>, unknown> };

export function sourceOf({ kind }: Pick<NoisePart, "kind">): FrameSource<NoisePart, unknown> {
  return SOURCES[kind];
}

/** In a visit a series is one history, which every dataset takes whole. */
export function countRuns(sweep: PlannedSweep, catalogue: Catalogue, report: Report): RunCounts {
  const { noise, visit } = sweep;
  const counts =
    visit || noise.kind === "sum"
      ? undefined
      : sourceOf(noise).countRuns?.(noise, sweep, catalogue, report);
  return counts ?? { distinctRuns: null, independentRuns: null, warnings: [] };
}
