import type { Image, LimitsDocument, SensitivityMap } from "@fluxfloor/contracts";
import { type FitsImage, writeFits } from "@fluxfloor/formats";

/** Its axes are offsets from the star in λ/D. Pixels without a limit are NaN. */
function toHdu({ height, width, center, pixelsPerLambdaD, values }: Image): FitsImage {
  const data = Float64Array.from(values, (value) => value ?? Number.NaN);
  const axis = (n: number, star: number): FitsImage["cards"] => ({
    [`CTYPE${n}`]: "LINEAR",
    [`CNAME${n}`]: "lambda/D",
    [`CRPIX${n}`]: star + 1,
    [`CRVAL${n}`]: 0,
    [`CDELT${n}`]: 1 / pixelsPerLambdaD,
  });
  const cards = { ...axis(1, center[1]), ...axis(2, center[0]) };
  return { array: { shape: [height, width], data }, cards };
}

/** The best limits as the primary image, with the extensions CUTOFF and HELDOUT. */
export function mapFits(sweepId: string, map: SensitivityMap, basis: LimitsDocument): Uint8Array {
  const { array, cards } = toHdu(map.fluxRatio);
  const { datasets: DATASETS, final: FINAL } = basis;
  return writeFits([
    { array, cards: { ...cards, SWEEP: sweepId, DETECTOR: map.detector, DATASETS, FINAL } },
    { ...toHdu(map.cutoff), name: "CUTOFF" },
    { ...toHdu(map.heldOutFluxRatio), name: "HELDOUT" },
  ]);
}
