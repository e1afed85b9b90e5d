// Mistakes that only the frames can show (observations.md, "Checks").
import type { Warning } from "@fluxfloor/contracts";
import type { Searched } from "../searched.ts";
import { highPassWarnings, shiftWarnings } from "./depth.ts";
import { referenceWarnings } from "./references.ts";
import { signWarnings } from "./signs.ts";
import { spikeWarnings } from "./spikes.ts";
import { repeatedIn } from "./trials.ts";

export function mistakeWarnings(searched: Searched): Warning[] {
  const ofReferences = referenceWarnings(searched.input.frames.alignment);
  // Such references spoil the whole search, so the other checks would only mislead.
  if (ofReferences.length > 0) return ofReferences;
  // The other checks repeat one detector's search, and need that search to have tested something.
  const { estimates } = repeatedIn(searched.input, searched.first.passes);
  if (!estimates.some(({ degrees }) => degrees > 0)) return [];
  const spikes = spikeWarnings(searched);
  // A fill value would pass for a negative source.
  const signs = signWarnings(searched).filter(
    ({ code }) => code === "roll-sign" || spikes.length === 0,
  );
  return [...spikes, ...signs, ...shiftWarnings(searched), ...highPassWarnings(searched)];
}
