import { fieldErrors, type NoiseFloor, type Plan } from "@fluxfloor/contracts";
import { writeFits } from "@fluxfloor/formats";

/** EXOSIMS interpolates with a cubic, and would read a table of 2 rows as one of 2 columns. */
const FEWEST_SEPARATIONS = 4;

const COMMENTS = {
  COLUMN1: "[arcsec] rising",
  COLUMN2: "share of the raw speckles that is left",
  NFLR_PPF: "noisefloor_PPF of pyEDITH: 1 / median ppFact",
  EXPTIME: "[s] on target; it holds for visits this long",
  CLIPPED: "rows whose ppFact was over 1, and is 1 here",
  ASSUMES: "what the detector was given",
};

function refuse(message: string): Error {
  return fieldErrors("invalid-request", [{ path: "format", message }]);
}

/** What `PostProcessing` of EXOSIMS reads for `ppFact`: N × 2, arcseconds and a factor in (0, 1]. */
export function noiseFloorFits(sweepId: string, { spec }: Plan, floor: NoiseFloor): Uint8Array {
  const { items, noisefloorPpf, assumes = [] } = floor;
  if (items.length < FEWEST_SEPARATIONS) {
    throw refuse(
      `EXOSIMS needs ${FEWEST_SEPARATIONS} separations or more, and the sweep has ${items.length}. Give it more companions, or ask for json or csv.`,
    );
  }
  if (noisefloorPpf === null || !items.every(({ ppFact }) => ppFact > 0)) {
    throw refuse("EXOSIMS needs a ppFact above 0, and this wavefront error leaves no speckles.");
  }
  const rows = items.map(({ separationMas, ppFact }) => [
    separationMas / 1000,
    Math.min(1, ppFact),
  ]);
  const hours = spec.exposure?.hours;
  const cards = {
    COLUMN1: "separation",
    COLUMN2: "ppFact",
    SWEEP: sweepId,
    DETECTOR: floor.detector,
    ASSUMES: assumes.join(" ") || "nothing",
    NFLR_PPF: noisefloorPpf,
    ...(hours !== undefined && { EXPTIME: 3600 * hours }),
    CLIPPED: items.filter(({ ppFact }) => ppFact > 1).length,
  };
  const array = { shape: [items.length, 2], data: Float64Array.from(rows.flat()) };
  return writeFits([{ array, cards, comments: COMMENTS }]);
}
