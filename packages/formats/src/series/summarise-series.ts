import type { Series, SeriesSummary } from "@fluxfloor/contracts";

export function summariseSeries(series: Series): SeriesSummary {
  const { nollModes, coefficientsNm, isTarget, segments, rollsDeg } = series;
  const modes = nollModes.length;
  const sumsOfSquares = new Float64Array(modes);
  const segmentLengths = new Map<number, number>();
  const segmentRolls = new Map<number, number>();
  let targetRows = 0;
  for (const [row, segment] of segments.entries()) {
    if (!isTarget[row]) continue;
    targetRows++;
    segmentLengths.set(segment, (segmentLengths.get(segment) ?? 0) + 1);
    if (rollsDeg) segmentRolls.set(segment, rollsDeg[row]);
    for (let mode = 0; mode < modes; mode++) {
      sumsOfSquares[mode] += coefficientsNm[row * modes + mode] ** 2;
    }
  }
  return {
    rows: isTarget.length,
    modes,
    nollModes,
    rmsNm: Array.from(sumsOfSquares, (sum) => Math.sqrt(sum / targetRows)),
    targetSegments: [...segmentLengths.values()],
    targetRolls: rollsDeg && [...segmentRolls.values()],
    referenceRows: isTarget.length - targetRows,
  };
}
