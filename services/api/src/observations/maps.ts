import {
  celestialCards,
  fieldErrors,
  type Image,
  type ObservationDocument,
  type ObservationMaps,
} from "@fluxfloor/contracts";
import { mapsOf, type StoredMaps } from "@fluxfloor/detection";
import { type FitsImage, unpackBundle, writeFits } from "@fluxfloor/formats";
import { toHdu } from "../sweeps/map-fits.ts";

/** A field that is left out matches any, but only one detector and cutoff may be left. */
export function chooseMaps(
  bundle: Uint8Array,
  wanted: { detector?: string; cutoff?: number },
): ObservationMaps {
  const stored = unpackBundle<StoredMaps>(bundle);
  let { cells } = stored;
  for (const path of ["detector", "cutoff"] as const) {
    const choices = [...new Set(cells.map((cell) => cell[path]))];
    const choice = wanted[path] ?? (choices.length === 1 ? choices[0] : undefined);
    cells = cells.filter((cell) => cell[path] === choice);
    if (cells.length > 0) continue;
    const message =
      choices[0] === null ? "must be left out." : `must be one of: ${choices.join(", ")}.`;
    throw fieldErrors("invalid-request", [{ path, message }]);
  }
  return mapsOf(stored, stored.cells.indexOf(cells[0]));
}

/** The S/N as the primary image, then FLUX, FLUXERR and each residual. */
export function observationFits(
  { id, spec }: ObservationDocument,
  maps: ObservationMaps,
  masPerLambdaD: number | null,
): Uint8Array {
  const { detector, cutoff, origin, residuals, sky } = maps;
  const rolls = maps.rollsDeg ?? (typeof spec.rollDeg === "number" ? [0, spec.rollDeg] : [0]);
  const shared = {
    LTV1: -origin[1],
    LTV2: -origin[0],
    OBSERVID: id,
    DETECTOR: detector,
    ...(cutoff === null ? {} : { CUTOFF: cutoff }),
    ...(rolls.length === 2 && { ROLL: rolls[1] - rolls[0] }),
  };
  const notes = {
    LTV1: "column here less column in the frames",
    NORTH: "[deg] from +column towards +row",
    EAST: "[deg] from +column towards +row",
    ...(sky?.raDeg === null && { CRVAL1: "the star's place is not known" }),
  };
  const hdu = (name: string, image: Image, meaning: string, rollDeg = 0): FitsImage => {
    const turned = sky && {
      ...sky,
      northDeg: sky.northDeg + rollDeg,
      eastDeg: sky.eastDeg + rollDeg,
    };
    const celestial = turned && masPerLambdaD ? celestialCards(turned, image, masPerLambdaD) : null;
    const { array, cards, comments } = toHdu(
      image,
      masPerLambdaD,
      meaning,
      "",
      celestial ? "B" : "",
    );
    const directions = turned && { NORTH: turned.northDeg, EAST: turned.eastDeg };
    return {
      name,
      array,
      cards: { ...celestial, ...cards, ...shared, ...directions },
      comments: { ...comments, ...notes },
    };
  };
  const single = ["RESID1", "RESIDDIF"][rolls.length - 1] ?? "RESID";
  return writeFits([
    hdu("SNR", maps.snr, "flux ratio / its error"),
    hdu("FLUX", maps.fluxRatio, "companion / star flux ratio"),
    hdu("FLUXERR", maps.fluxRatioError, "1 sigma of the flux ratio"),
    ...residuals.map((image, roll) =>
      hdu(
        residuals.length > 1 ? `RESID${roll + 1}` : single,
        image,
        "intensity / unocculted peak",
        rolls.length > 2 ? 0 : rolls[roll],
      ),
    ),
  ]);
}
