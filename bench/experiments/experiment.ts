import type { Best, SweepInput } from "@fluxfloor/contracts";
import type { Source } from "../instrument.ts";
import type { Stack } from "../stack.ts";
import { INSTRUMENT } from "../sweeps.ts";

export interface Laboratory extends Source {
  stack: Stack;
  /** The file of the drift series, where one was given. */
  series?: string;
}

/** Gives the rows of a table, with its headings first; or a line on why there is none. */
export type Experiment = (laboratory: Laboratory) => Promise<string[][] | string>;

export type DetectorInput = NonNullable<SweepInput["detectors"]>[number];

export const CUTOFFS = [0, 1, 2, 3, 5, 10, 20, 40, 70, 100, 200, 400];

/** A sweep with the paper's noise spectrum and target. */
export function paperSweep(
  amplitudeNm: number,
  separation: number,
  detectors: DetectorInput[],
): SweepInput {
  const noise = { kind: "power-law", amplitudeNm } as const;
  return {
    instrument: INSTRUMENT,
    noise,
    companions: [{ separation }],
    detectors,
    datasets: 4000,
    seed: 1,
  };
}

/** Each detector's best limit, in the sweep's order. */
export async function bestOf({ stack }: Laboratory, sweep: SweepInput): Promise<Best[]> {
  return (await stack.client.getLimits((await stack.run(sweep)).id)).best;
}

/**
 * The held-out limit, and in brackets the best cutoff, starred where it lies past the rank. A dagger
 * marks the best limit, where too few datasets are independent to hold any out.
 */
export function describeBest({
  fluxRatio,
  heldOutFluxRatio,
  cutoff,
  pastRank,
  reason,
}: Best): string {
  if (fluxRatio === null) return reason ?? "none";
  const limit = heldOutFluxRatio?.toExponential(1) ?? `${fluxRatio.toExponential(1)}†`;
  return cutoff === null ? limit : `${limit} (${cutoff}${pastRank ? "\\*" : ""})`;
}

export function markdownTable([headings, ...rows]: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  return [line(headings), `|${"---|".repeat(headings.length)}`, ...rows.map(line)].join("\n");
}
