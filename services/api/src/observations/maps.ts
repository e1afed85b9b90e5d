import {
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
  const { detector, cutoff, origin, residuals } = maps;
  const shared = {
    LTV1: -origin[1],
    LTV2: -origin[0],
    OBSERVID: id,
    DETECTOR: detector,
    ...(cutoff === null ? {} : { CUTOFF: cutoff }),
    ...(spec.rollDeg === undefined ? {} : { ROLL: spec.rollDeg }),
  };
  const hdu = (name: string, image: Image, meaning: string): FitsImage => {
    const { array, cards, comments } = toHdu(image, masPerLambdaD, meaning);
    const offset = { LTV1: "column here less column in the frames" };
    return { name, array, cards: { ...cards, ...shared }, comments: { ...comments, ...offset } };
  };
  const differenced = spec.rollDeg !== undefined && residuals.length === 1;
  return writeFits([
    hdu("SNR", maps.snr, "flux ratio / its error"),
    hdu("FLUX", maps.fluxRatio, "companion / star flux ratio"),
    hdu("FLUXERR", maps.fluxRatioError, "1 sigma of the flux ratio"),
    ...residuals.map((image, roll) =>
      hdu(differenced ? "RESIDDIF" : `RESID${roll + 1}`, image, "intensity / unocculted peak"),
    ),
  ]);
}
