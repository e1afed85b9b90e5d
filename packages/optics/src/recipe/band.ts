import { type Band, bandOf, type FieldError, withBand } from "@fluxfloor/contracts";
import type { Recipe } from "./schema.ts";

/** A recipe of one wavelength for each channel. They share one λ/D, and so one camera. */
export function channelRecipes({ band, ...recipe }: Recipe): Recipe[] {
  if (!band) return [recipe];
  const designWavelengthNm = recipe.designWavelengthNm ?? recipe.wavelengthNm;
  return band.map(({ wavelengthNm, focalMask = recipe.focalMask }) => ({
    ...recipe,
    designWavelengthNm,
    wavelengthNm,
    focalMask,
  }));
}

/** In a flat photon spectrum, a channel's share of the peak falls as its PSF widens. */
export function recipeBand({ wavelengthNm, band = [{ wavelengthNm }] }: Recipe): Band {
  return bandOf(
    withBand({
      wavelengthsNm: band.map((channel) => channel.wavelengthNm),
      weights: band.map((channel) => channel.weight ?? channel.wavelengthNm ** -2),
    }),
  );
}

export function* bandConflicts({
  band = [],
  focalMask,
  wavelengthNm,
}: Recipe): Generator<FieldError> {
  const weighted = band.some(({ weight }) => weight !== undefined);
  for (const [k, channel] of band.entries()) {
    if (weighted && channel.weight === undefined) {
      yield { path: `band[${k}].weight`, message: "is required, as another channel has one." };
    }
    if (focalMask.kind === "file" && !channel.focalMask && channel.wavelengthNm !== wavelengthNm) {
      yield {
        path: `band[${k}].focalMask`,
        message: `is required, as the recipe's files hold the mask's transmission at ${wavelengthNm} nm. Name those of ${channel.wavelengthNm} nm.`,
      };
    }
  }
}
