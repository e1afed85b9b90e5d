// Pointing jitter: tip and tilt, given as an angle.
import type { Noise, NoisePart, Sweep } from "@fluxfloor/contracts";
import type { Report } from "../instrument/catalogue.ts";
import { gaussianSource } from "./gaussian.ts";
import { type ModeList, numbersOf } from "./modes.ts";

type Pointing = Extract<NoisePart, { kind: "pointing" }>;

/** A tilt of 1 mas across an aperture of 1 m has an RMS of 1/0.82506 nm: a quarter of its 4.848 nm. */
const MAS_METRES_PER_NM = 0.82506;
const NAMED = ["global tip", "global tilt"];

/** The numbers of the whole pupil's tip and tilt, as far as the instrument has them. */
function tiltsOf(list: ModeList): number[] {
  if (!list.modeNames) return [2, 3].filter((j) => j <= list.modes);
  return NAMED.flatMap((name) => numbersOf(name, list));
}

export const pointing = gaussianSource<Pointing>(
  ({ rmsMas, diameterM = 0 }, list) => {
    const tilts = tiltsOf(list);
    return (j) => (tilts.includes(j) ? (rmsMas * diameterM) / MAS_METRES_PER_NM : 0);
  },
  ({ diameterM }, context, report) => {
    const { instrument, modes, modeNames } = context;
    if (tiltsOf(context).length !== 2) {
      const lack = modeNames
        ? `as modes named "${NAMED.join('" and "')}", but ${instrument} lacks them.`
        : `Z2 and Z3, but ${instrument} has only ${modes} modes.`;
      report("kind", `needs tip and tilt, ${lack}`);
    }
    if (!diameterM)
      report(
        "rmsMas",
        "needs a telescope's diameter. Add telescope: roman-band-1, or give diameterM here.",
      );
  },
);

/** The sweep with its telescope's diameter in each pointing jitter, those of priors too. */
export function withDiameter(sweep: Sweep, diameterM: number | undefined, report: Report): Sweep {
  if (diameterM === undefined) return sweep;
  function fill<T extends Noise>(noise: T, path: string): T {
    if (noise.kind === "sum")
      return { ...noise, parts: noise.parts.map((part, i) => fill(part, `${path}.parts[${i}]`)) };
    if (noise.kind !== "pointing") return noise;
    if ((noise.diameterM ?? diameterM) !== diameterM) {
      report(
        `${path}.diameterM`,
        `is ${noise.diameterM}, but the telescope's is ${diameterM}. Remove it.`,
      );
    }
    return { ...noise, diameterM };
  }
  const detectors = sweep.detectors?.map((detector, i) =>
    "prior" in detector && detector.prior
      ? { ...detector, prior: fill(detector.prior, `detectors[${i}].prior`) }
      : detector,
  );
  return { ...sweep, noise: fill(sweep.noise, "noise"), ...(detectors && { detectors }) };
}
