// A visit's true wavefront error as independent parts, for its exact variance.
import {
  type Instrument,
  type Noise,
  type NoisePart,
  partsIn,
  type Visit,
} from "@fluxfloor/contracts";
import { row, tabulate } from "@fluxfloor/linalg";
import type { Loader } from "../instrument/loader.ts";
import { loadedModes } from "./noise.ts";
import { type Part, partsOf } from "./parts.ts";
import { seriesFrames } from "./series-frames.ts";

export interface IndependentPart extends Omit<Part, "clock"> {
  /** Its one draw is +1 or −1, and not a normal. */
  isSign?: boolean;
}

/** Each mode of a series is a part of its own: one history, times a random sign. */
function seriesParts(
  {
    name,
    series,
    timeUnit = "h",
    scale,
    onlyModes,
  }: Extract<NoisePart, { kind: "series" }> & { name: string },
  visit: Visit,
  load: Loader,
): IndependentPart[] {
  const table = load.series(series);
  const { means, variances } = seriesFrames(table, timeUnit, visit);
  return table.nollModes.flatMap((j, i) => {
    if (onlyModes?.includes(j) === false) return [];
    const history = row(means, i);
    return {
      name,
      aberrations: scale > 0 ? [{ kind: "phase", mode: j - 1, size: scale }] : [],
      kernel: tabulate(visit.length, visit.length, (s, t) => history[s] * history[t]),
      meanSquare: row(variances, i).map((variance, t) => variance + history[t] ** 2),
      flicker: new Float64Array(visit.length),
      isSign: true,
    };
  });
}

/** For noise whose series is named by digest. */
export function independentParts(
  noise: Noise,
  visit: Visit,
  instrument: Instrument,
  load: Loader,
): IndependentPart[] {
  return partsIn(noise).flatMap((part) =>
    part.kind === "series"
      ? seriesParts(part, visit, load)
      : partsOf(part, visit, loadedModes(instrument, load)),
  );
}
