// Rolls of the wrong sign split a companion, and swapped stars make it negative.
import type { Warning } from "@fluxfloor/contracts";
import { type Peak, peakAt } from "../peaks.ts";
import { firstPass } from "../search.ts";
import type { Searched } from "../searched.ts";
import type { Pass } from "../sources.ts";
import { BEYOND_DOUBT, placeText, repeatedIn, trialOf } from "./trials.ts";

/** Two rolls of the wrong sign halve a companion's score, unless they barely move it. */
const HIGHER = 1.15;
/** In σ², by how much the other sign must explain more of the frames. */
const MORE_EXPLAINED = 16;
/** In λ/D: scores are compared at about one separation, since their noise changes with it. */
const SAME_RING = 1;

/** The highest score that stands out, and the highest that `rival` has on the same ring. */
function contest(peaks: Peak[], rival: Pass, searched: Searched): [Peak, number] | null {
  const passing = peaks.filter(({ pValue }) => pValue * searched.pixelsSearched < BEYOND_DOUBT);
  if (passing.length === 0) return null;
  const best = passing.reduce((a, b) => (b.score > a.score ? b : a));
  const ring = rival.estimates.filter(
    (_, p) => Math.abs(searched.positions[p].separation - best.position.separation) < SAME_RING,
  );
  return [best, ring.reduce((most, { score }) => Math.max(most, score || 0), 0)];
}

function rollSignWarning(searched: Searched, given: Pass, least: number): Warning | undefined {
  const { input, first } = searched;
  // Rolls from a WCS have no sign for a person to get wrong.
  const { rollDeg, derotateDeg } = input.plan.spec;
  if (first.field.rolls.length < 2 || (rollDeg ?? derotateDeg) === undefined) return undefined;
  const table = input.frames.table.map((frame) => ({ ...frame, rollDeg: -frame.rollDeg }));
  const [other] = firstPass(trialOf(input, { frames: { table }, spec: { known: [] } })).passes;
  const [best, own] = contest(other.peaks, given, searched) ?? [];
  if (!best || own === undefined || best.score < HIGHER * own || best.score < least)
    return undefined;
  const snr = best.fluxRatio / best.fluxRatioError;
  if (snr ** 2 * (1 - (own / best.score) ** 2) < MORE_EXPLAINED) return undefined;
  const message = `The rolls fit better with the other sign: one source at ${placeText(best.position)} then has an S/N of ${snr.toFixed(1)}, and ${(best.score / own).toFixed(1)} times the signal of any here. rollDeg is how far a companion turns from +column towards +row, and derotateDeg how far each frame must be turned that way. Check their sign, and the order of the files.`;
  return { code: "roll-sign", message };
}

export function signWarnings(searched: Searched): Warning[] {
  const { input, first, positions } = searched;
  const given = repeatedIn(input, first.passes);
  const dips = given.estimates.flatMap(({ score, fluxRatio, ...rest }, p) =>
    fluxRatio < -3 * rest.fluxRatioError
      ? peakAt(positions[p], { ...rest, score: -score, fluxRatio: -fluxRatio })
      : [],
  );
  const [dip, highest = 0] = contest(dips, given, searched) ?? [];
  const isNegative = dip !== undefined && dip.score > HIGHER * highest;
  // Without references, the wrong sign also makes a negative source, of the same strength.
  const rollSign = rollSignWarning(searched, given, isNegative ? dip.score / HIGHER : 0);
  if (rollSign) return [rollSign];
  if (!isNegative) return [];
  const message = `The strongest source is negative: a flux ratio of −${dip.fluxRatio.toExponential(1)} at ${placeText(dip.position)}, with an S/N of ${(dip.fluxRatio / dip.fluxRatioError).toFixed(1)}. The science and reference frames may be swapped, or the reference star may have a companion.`;
  return [{ code: "negative-source", message }];
}
