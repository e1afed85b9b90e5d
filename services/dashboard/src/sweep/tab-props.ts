import type { LimitsDocument, SweepDocument } from "@fluxfloor/contracts";

export interface TabProps {
  sweep: SweepDocument;
  /** The limits so far: none until the first batch is in. */
  results: LimitsDocument;
}

/** Changes whenever the results do. */
export function versionOf({ datasets, final }: LimitsDocument): string {
  return `${datasets} ${final}`;
}
