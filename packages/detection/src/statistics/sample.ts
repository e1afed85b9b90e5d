import type { Limit } from "@fluxfloor/contracts";
import type { Counts } from "./counts.ts";

/** A limit, or why there is none. */
export type Crossing = number | NonNullable<Limit["reason"]>;

/** The threshold at a flux ratio, and how many datasets lie above it without and with a companion. */
export type Tally = (fluxRatio: number) => Counts & { threshold: number };

/**
 * One cell's datasets. Statistics are given as T·ν/c, which orders datasets as T does. They are
 * written to one array, which the next call overwrites.
 */
export interface Sample {
  size: number;
  withoutCompanion(fluxRatio: number): Float64Array;
  withCompanion(fluxRatio: number): Float64Array;
  /** The smallest flux ratio that meets the counts. */
  limit(counts: Counts): Crossing;
  /** Where it has a quicker way than `plainTally`. */
  tally?(allowedAlarms: number): Tally;
}

/** Writes 2·a + factor·b to `out`. */
export function combine(
  a: Float64Array,
  b: Float64Array,
  factor: number,
  out: Float64Array,
): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = 2 * a[i] + factor * b[i];
  return out;
}
