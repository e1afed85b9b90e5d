import type { Series, SeriesSummary, Stretch, Warning } from "@fluxfloor/contracts";
import { quote } from "../table/table.ts";

/** Rows that lie more than this many usual steps apart have a gap between them. */
const GAP_STEPS = 5;
/** No visit has so many steps, and a summary must stay small. */
const MOST_STRETCHES = 5000;

/** The median time from one of some rows to the next. Undefined where none passes. */
function usualStep(times: Float64Array): number | undefined {
  const steps = times.map((time, row) => time - times[row - 1]).filter((step) => step > 0);
  return steps.sort()[(steps.length - 1) >> 1];
}

/** Each star and roll may have its own step, as a reference star with sparser rows does. */
function stretchesOf({ times, segments, isTarget, rollsDeg }: Series): Stretch[] | undefined {
  const overall = usualStep(times) ?? 1;
  const stretches: Stretch[] = [];
  for (let first = 0, past = 0; first < times.length; ) {
    while (segments[past] === segments[first]) past++;
    const usual = usualStep(times.subarray(first, past)) ?? overall;
    const [star, rollDeg] = [
      isTarget[first] ? "target" : "reference",
      rollsDeg?.[first] ?? 0,
    ] as const;
    for (let last = first; last < past; last++) {
      const step = times[last + 1] - times[last];
      if (last + 1 < past && step <= GAP_STEPS * usual) continue;
      const end = step > 0 && step <= usual ? times[last + 1] : times[last] + usual;
      stretches.push({ star, rollDeg, start: times[first], end });
      first = last + 1;
    }
    if (stretches.length > MOST_STRETCHES) return undefined;
  }
  return stretches;
}

function correctionWarnings({ ignoredCorrections: [first, ...others] = [] }: Series): Warning[] {
  if (first === undefined) return [];
  const columns =
    others.length > 0
      ? `${quote(first)} and ${others.length} more columns look`
      : `${quote(first)} looks`;
  const message = `${columns} like a wavefront sensor's corrections, and went unused, so the drift is the one before the sensor acts. Upload the table again with corrections=add (--corrections add) to add them to their modes, as corgisim does, or with corrections=ignore.`;
  return [{ code: "ignored-corrections", message }];
}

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
    stretches: stretchesOf(series),
    timeUnit: series.timeUnit,
    warnings: correctionWarnings(series),
  };
}
