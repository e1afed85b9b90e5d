// The noise floor for yield codes, in words and as a table.
import type { NoiseFloor } from "@fluxfloor/contracts";
import { describeAssumptions } from "../assumptions.ts";
import type { Table } from "../csv.ts";
import { formatFlux, formatNumber, formatSeparation } from "../numbers.ts";

/** Whether EXOSIMS can read it: that needs four separations, and some speckles at each. */
export function hasFits({ items }: NoiseFloor): boolean {
  return items.length >= 4 && items.every(({ ppFact }) => ppFact > 0);
}

export const NOISE_FLOOR_NOTE =
  "ppFact is the speckles' σ after processing ÷ the starlight in a companion's core, as EXOSIMS takes it. It is not the gain over raw. Yield codes take it for a floor that never averages down, so it holds for visits of about this length.";

export function describeNoiseFloor(floor: NoiseFloor): string {
  const { detector, noisefloorPpf } = floor;
  const factor =
    noisefloorPpf === null
      ? `This wavefront error leaves ${detector} no speckles, so it has no noisefloor_PPF.`
      : `For pyEDITH, the noisefloor_PPF of ${detector} is ${formatNumber(noisefloorPpf)}.`;
  return [factor, describeAssumptions([floor])].filter(Boolean).join(" ");
}

export function noiseFloorText(
  { items }: NoiseFloor,
  flux: (value: number) => string = formatFlux,
): Table {
  return {
    columns: ["Separation", "Starlight in the core", "Speckles' σ", "ppFact"],
    rows: items.map((item) => [
      formatSeparation(item),
      flux(item.coreContrast),
      flux(item.speckleSigma),
      item.ppFact.toPrecision(3),
    ]),
  };
}
