// A whole search of frames that are already read.
import type { Position } from "@fluxfloor/contracts";
import { refuseFrames } from "../frames/user-frames.ts";
import type { SearchInput } from "./apply-detectors.ts";
import { limitSeparations, type Outcome, outcomeOf, rangeOf } from "./findings.ts";
import { pixelPositions } from "./peaks.ts";
import { type FirstPass, firstPass } from "./search.ts";
import { searchPastSources } from "./sources.ts";

export interface Searched {
  input: SearchInput;
  first: FirstPass;
  /** Of each pixel. */
  positions: Position[];
  pixelsSearched: number;
  /** The tests of the whole search: pixels × detectors and cutoffs. */
  trials: number;
  /** Where there are limits. */
  separations: number[];
  outcomes: Outcome[];
}

/** Searches until each detector's sources are out. */
export function searchFrames(
  input: SearchInput,
  onProgress?: (fraction: number) => void,
): Searched {
  const first = firstPass(input, onProgress);
  const positions = pixelPositions(first.field.geometry);
  const searched = positions.filter((_, p) =>
    first.passes.some(({ estimates }) => estimates[p].degrees > 0),
  );
  if (searched.length === 0) {
    throw refuseFrames(
      "No position can be tested: each needs 4 others on its ring, 1.5 λ/D from it and from known companions, that hold some noise. Widen the dark hole, and check that the frames are not blank, and that KLIP has far fewer components than there are frames.",
    );
  }
  const [trials, range] = [searched.length * first.passes.length, rangeOf(searched)];
  const outcomes = searchPastSources(first, first.passes, trials).map((pass) =>
    outcomeOf(first.field, pass, positions, { range, trials }),
  );
  const separations = limitSeparations(range);
  return {
    input,
    first,
    positions,
    pixelsSearched: searched.length,
    trials,
    separations,
    outcomes,
  };
}
