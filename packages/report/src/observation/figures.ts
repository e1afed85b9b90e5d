import type {
  Candidate,
  Findings,
  Image,
  ObservationDocument,
  ObservationMaps,
} from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { linearAxis, masAxis } from "../drawing/axes.ts";
import { INK } from "../drawing/colours.ts";
import { drawContrastCurve } from "../drawing/contrast-curve.ts";
import type { Figure } from "../drawing/figure.ts";
import {
  drawImages,
  type ImagePanel,
  imageData,
  largestSize,
  positionRings,
} from "../drawing/images.ts";
import { fileStem } from "../file-names.ts";
import { formatDeltaMag, formatFlux, formatSeparation } from "../numbers.ts";
import {
  type DetectorCutoff,
  describeLimits,
  leadingSearches,
  observedLimitData,
  ofSearch,
  SHOWN_CANDIDATES,
  SIGNIFICANT,
  searchName,
} from "./findings.ts";
import { drawnAt, northUp } from "./north-up.ts";

/** The S/N at which the colours end, so that one bright source does not hide the rest. */
const SNR_REACH = 6;

export function searchStem(word: string, { detector, cutoff }: DetectorCutoff): string {
  return fileStem(word, detector, cutoff ?? "");
}

function isSignificant({ searchPValue }: Candidate): boolean {
  return searchPValue < SIGNIFICANT;
}

/** An image taken at `rollDeg`, as it is drawn. */
function oriented(
  { masPerLambdaD, sky }: Findings,
  image: Image,
  rollDeg = 0,
): Pick<ImagePanel, "image" | "top" | "directions"> {
  const directions: ImagePanel["directions"] = sky ? ["West", "North"] : ["x", "y"];
  const top = masPerLambdaD
    ? { ...masAxis(masPerLambdaD), label: `${directions[0]} (mas)` }
    : undefined;
  return { image: sky ? northUp(image, sky, rollDeg) : image, top, directions };
}

function snrFigure(findings: Findings, maps: ObservationMaps): Figure {
  const { snr, fluxRatio, fluxRatioError } = maps;
  const shown = ofSearch(findings.candidates, maps)
    .slice(0, SHOWN_CANDIDATES)
    .map((at) => drawnAt(at, findings.sky));
  const along =
    (part: (angle: number) => number) =>
    (at: Candidate): number =>
      at.separation * part((at.angleDeg * Math.PI) / 180);
  // Each number stands on the star's side of its ring, where the frame cannot cut it.
  const reach = Math.max(...shown.map(({ separation }) => separation));
  const labels = shown.map((at) => ({
    ...at,
    separation: at.separation - reach * (isSignificant(at) ? 0.15 : 0.11),
  }));
  const numbers = Plot.text(labels, {
    x: along(Math.cos),
    y: along(Math.sin),
    text: (_, i) => String(i + 1),
    fill: "black",
    stroke: "white",
    fontSize: 12,
    fontWeight: "bold",
  });
  const overlay = [
    positionRings(shown.filter(isSignificant), 14),
    positionRings(
      shown.filter((each) => !isSignificant(each)),
      8,
    ),
    numbers,
  ];
  const panel = { heading: "Signal to noise", overlay, ...oriented(findings, snr) };
  const orientation = findings.sky
    ? "North is up, and east to the left."
    : "It lies as the first frame does, and angles turn from +column (x) towards +row (y).";
  const sources = shown.some(({ subtracted }) => subtracted)
    ? " A subtracted source is shown on its own error, without its wings."
    : "";
  const axis = linearAxis("S/N", [-SNR_REACH, SNR_REACH]);
  return {
    stem: searchStem("snr", maps),
    title: `S/N map of ${searchName(maps)}`,
    caption: `Each pixel's flux ratio over its error. ${orientation} Candidates are numbered as in the table, and large rings have a search p-value below ${SIGNIFICANT}.${sources} Any other candidate is the pixel with the most signal, and a neighbour on a quieter ring can have a higher S/N.`,
    data: () => imageData({ snr, fluxRatio, fluxRatioError }),
    draw: (canvas) => drawImages(canvas, [panel], { axis, scheme: "burd" }),
  };
}

function residualFigure(
  { spec }: ObservationDocument,
  findings: Findings,
  maps: ObservationMaps,
): Figure {
  const { residuals } = maps;
  const significant = ofSearch(findings.candidates, maps)
    .filter(isSignificant)
    .slice(0, SHOWN_CANDIDATES);
  const rolls = maps.rollsDeg ?? (typeof spec.rollDeg === "number" ? [0, spec.rollDeg] : [0]);
  const single = ["Residual", "Roll 1 less roll 2"][rolls.length - 1] ?? "Derotated mean";
  const panels = residuals.map((image, roll) => {
    const rollDeg = rolls.length > 2 ? 0 : rolls[roll];
    const places = significant.map((at) =>
      findings.sky ? drawnAt(at, findings.sky) : { ...at, angleDeg: at.angleDeg + rollDeg },
    );
    return {
      heading: residuals.length > 1 ? `Roll ${roll + 1}` : single,
      overlay: positionRings(places, 14),
      ...oriented(findings, image, rollDeg),
    };
  });
  const motion = findings.sky
    ? ": north is up, so a companion stays from roll to roll, and a speckle turns"
    : ": a companion turns with the roll, and a speckle stays";
  const reach = largestSize(residuals);
  const axis = linearAxis("Contrast (intensity ÷ star's peak)", [-reach, reach]);
  return {
    stem: searchStem("residuals", maps),
    title: `Residuals of ${searchName(maps)}`,
    caption: `The mean frame with the starlight fitted out and the sources left in, as the detector weighs it. Rings mark where the significant candidates lie${residuals.length > 1 ? motion : ""}.`,
    data: () =>
      imageData(Object.fromEntries(residuals.map((image, i) => [`residual${i + 1}`, image]))),
    draw: (canvas) => drawImages(canvas, panels, { axis, scheme: "burd" }, 300),
  };
}

/** The S/N map, then the residuals. */
export function searchFigures(
  observation: ObservationDocument,
  findings: Findings,
  maps: ObservationMaps,
): Figure[] {
  return [snrFigure(findings, maps), residualFigure(observation, findings, maps)];
}

export function observedCurveFigure(observation: ObservationDocument, findings: Findings): Figure {
  const lines = leadingSearches(findings).map((search) => ({
    name: searchName(search),
    points: ofSearch(findings.limits, search).map((limit) => ({
      x: limit.separation,
      y: limit.fluxRatio,
      tip: `${formatSeparation(limit)}\n${formatFlux(limit.fluxRatio)}, Δmag ${formatDeltaMag(limit.fluxRatio)}`,
    })),
  }));
  const [best] = findings.candidates;
  const found = best ? ofSearch(findings.candidates, best).filter(isSignificant) : [];
  const marks = [
    Plot.ruleX(found, {
      x: "separation",
      y1: (at: Candidate) => at.fluxRatio - at.fluxRatioError,
      y2: (at: Candidate) => at.fluxRatio + at.fluxRatioError,
      stroke: INK,
    }),
    Plot.dot(found, { x: "separation", y: "fluxRatio", fill: INK, symbol: "star", r: 5 }),
  ];
  const dots =
    found.length > 0
      ? ` Stars are the significant candidates of ${searchName(best)}, with 1σ errors.`
      : "";
  return {
    stem: "contrast-curve",
    title: "Contrast curve",
    caption: describeLimits(observation, findings) + dots,
    data: () => observedLimitData(findings),
    draw: (canvas) =>
      drawContrastCurve(canvas, {
        lines,
        marks,
        target: observation.spec.target,
        masPerLambdaD: findings.masPerLambdaD,
        reach: found.map((at) => at.fluxRatio + at.fluxRatioError),
      }),
  };
}
