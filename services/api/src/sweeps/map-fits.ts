import {
  deltaMagOf,
  type Image,
  type LimitsDocument,
  type SensitivityMap,
  type SweepDocument,
} from "@fluxfloor/contracts";
import { type FitsImage, writeFits } from "@fluxfloor/formats";

const COMMENTS = {
  CDELT1: "[lambda/D] per column; angles start from +column",
  CDELT2: "[lambda/D] per row",
  TPR: "share of companions found at the limit",
  FPR: "share of false alarms",
  LAMD_MAS: "[mas] lambda/D",
  STARMAG: "[mag] of the star",
  EXPTIME: "[s] of all the frames of a dataset",
  ROLL: "[deg] between the halves of the frames",
  WFE_RMS: "[nm] wavefront error without piston",
};

/** Its axes are offsets from the star in λ/D, and as the system A in mas. No limit is NaN. */
export function toHdu(
  image: Image,
  masPerLambdaD: number | null,
  meaning: string,
  unit = "",
  lambdaDSystem = "",
): FitsImage {
  const { height, width, center, pixelsPerLambdaD, values } = image;
  const data = Float64Array.from(values, (value) => value ?? Number.NaN);
  const axes = (system: string, name: string, scale: number): FitsImage["cards"] =>
    Object.fromEntries(
      [1, 2].flatMap((n) => [
        [`CTYPE${n}${system}`, "LINEAR"],
        [`${system === "A" ? "CUNIT" : "CNAME"}${n}${system}`, name],
        [`CRPIX${n}${system}`, center[2 - n] + 1],
        [`CRVAL${n}${system}`, 0],
        [`CDELT${n}${system}`, scale / pixelsPerLambdaD],
      ]),
    );
  const inMas = masPerLambdaD ? axes("A", "mas", masPerLambdaD) : {};
  return {
    array: { shape: [height, width], data },
    cards: { ...axes(lambdaDSystem, "lambda/D", 1), ...inMas, BUNIT: unit },
    comments: { ...COMMENTS, BUNIT: meaning },
  };
}

function questionCards({ spec, derived }: SweepDocument): FitsImage["cards"] {
  const cards = {
    TPR: spec.target.tpr,
    FPR: spec.target.fpr,
    LAMD_MAS: derived.masPerLambdaD,
    STARMAG: spec.exposure?.starMagnitude,
    EXPTIME: spec.exposure && 3600 * spec.exposure.hours,
    ROLL: spec.rollDeg,
    WFE_RMS: derived.totalRmsNm,
  };
  const given = Object.entries(cards).filter((card): card is [string, number] => card[1] != null);
  return Object.fromEntries(given);
}

/** The best limits as the primary image, with the extensions CUTOFF, HELDOUT and DELTAMAG. */
export function mapFits(
  sweep: SweepDocument,
  map: SensitivityMap,
  basis: LimitsDocument,
): Uint8Array {
  const scale = sweep.derived.masPerLambdaD;
  const primary = toHdu(map.fluxRatio, scale, "best limit: companion / star flux ratio");
  const { datasets: DATASETS, final: FINAL } = basis;
  const source = { SWEEP: sweep.id, DETECTOR: map.detector, DATASETS, FINAL };
  const heldOut = map.heldOutFluxRatio;
  const magnitudes = { ...heldOut, values: heldOut.values.map(deltaMagOf) };
  return writeFits([
    { ...primary, cards: { ...primary.cards, ...source, ...questionCards(sweep) } },
    { ...toHdu(map.cutoff, scale, "singular vectors removed"), name: "CUTOFF" },
    { ...toHdu(heldOut, scale, "held-out limit: companion / star flux ratio"), name: "HELDOUT" },
    { ...toHdu(magnitudes, scale, "held-out limit: companion - star", "mag"), name: "DELTAMAG" },
  ]);
}
