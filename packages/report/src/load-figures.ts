import type { Client } from "@fluxfloor/client";
import type { Best, Limit, ProjectionDetector, Spec } from "@fluxfloor/contracts";
import {
  atPosition,
  cellKey,
  controlLimitFor,
  detectorNames,
  isControl,
  lowest,
  rawLimitFor,
  thinCutoffs,
} from "./cells.ts";
import type { Figure } from "./drawing/figure.ts";
import {
  type AnglesTo,
  anglesFigure,
  type Subspace,
  singularModesFigure,
  singularValuesFigure,
} from "./figures/bases.ts";
import { histogramFigure, rocFigure } from "./figures/detection-test.ts";
import { rateMapFigure } from "./figures/rate-map.ts";

export interface SweepRef {
  id: string;
  spec: Spec;
}

/** Up to this many cutoffs, the heat map has them all. */
const MOST_WHOLE_COLUMNS = 80;
const THINNED_COLUMNS = 30;
const FEWEST_ANGLES = 10;

/** `limits` are one detector's at one position. Of many cutoffs, only some are fetched. */
export async function loadRateMap(client: Client, id: string, limits: Limit[]): Promise<Figure> {
  const cutoffs =
    limits.length <= MOST_WHOLE_COLUMNS
      ? [null]
      : thinCutoffs(
          limits.map(({ cutoff }) => cutoff ?? 0),
          THINNED_COLUMNS,
          [lowest(limits)?.cutoff ?? 0],
        );
  const rates = await Promise.all(
    cutoffs.map((cutoff) => client.getRates(id, { ...limits[0], cutoff })),
  );
  return rateMapFigure(rates.flat(), limits);
}

/**
 * Histograms and ROC curves of a cell, with raw's and the random control's where the sweep has
 * them, all for one companion: that at the cell's limit unless `fluxRatio` is given.
 */
export async function loadDetectionTest(
  client: Client,
  { id, spec }: SweepRef,
  limits: Limit[],
  cell: Limit,
  fluxRatio?: number,
): Promise<Figure[]> {
  const here = atPosition(limits, cell);
  const detector = spec.detectors.find(({ name }) => name === cell.detector) ?? spec.detectors[0];
  const beside = [
    rawLimitFor(spec, detector, here),
    controlLimitFor(spec, detector, cell.cutoff, here),
  ]
    .filter((other) => other !== undefined)
    .filter((other) => cellKey(other) !== cellKey(cell));
  const chosen = {
    ...(await client.getRoc(id, cell, fluxRatio)),
    separationMas: cell.separationMas,
  };
  const others = await Promise.all(
    beside.map((other) => client.getRoc(id, other, chosen.fluxRatio)),
  );
  return [histogramFigure([chosen, ...others], spec), rocFigure([chosen, ...others], spec)];
}

export async function loadSpectrum(
  client: Client,
  { id, spec }: SweepRef,
  detector: string,
): Promise<Figure[]> {
  const spectrum = await client.getSpectrum(id, { detector });
  return [
    singularValuesFigure(spectrum, detectorNames(spec)),
    ...(spectrum.modes.length > 0 ? [singularModesFigure(spectrum)] : []),
  ];
}

/** A cutoff at which angles say something: the best, unless that removes only a few modes. */
export function tellingCutoff(detector: ProjectionDetector, best: Best[]): number {
  const cutoff = best.find((limit) => limit.detector === detector.name)?.cutoff ?? 0;
  if (cutoff >= FEWEST_ANGLES) return cutoff;
  const enough = detector.cutoffs.filter((other) => other >= FEWEST_ANGLES).sort((a, b) => a - b);
  return enough[Math.floor((enough.length - 1) / 2)] ?? Math.max(1, ...detector.cutoffs);
}

/** The angles between what `first` removes and what each of `others` removes, and keeps. */
export async function loadAngles(
  client: Client,
  { id, spec }: SweepRef,
  first: Omit<Subspace, "part">,
  others: Omit<Subspace, "part">[],
): Promise<Figure> {
  const lines: AnglesTo[] = [];
  // One at a time: each holds a connection while it waits, and a browser has only six.
  for (const second of others) {
    for (const part of ["removed", "kept"] as const) {
      const { anglesDeg } = await client.getAngles(id, {
        first: first.detector,
        firstCutoff: first.cutoff,
        second: second.detector,
        secondCutoff: second.cutoff,
        secondSubspace: part,
      });
      lines.push({ ...second, part, anglesDeg });
    }
  }
  return anglesFigure({ ...first, part: "removed" }, lines, detectorNames(spec));
}

/** The cell to show first: the best of a true projection, or else the best of all. */
export function leadingLimit(spec: Spec, best: Best[]): Best | undefined {
  const projections = spec.detectors.filter(
    (detector) => detector.kind === "projection" && !isControl(detector),
  );
  const names = new Set(projections.map(({ name }) => name));
  return lowest(best.filter(({ detector }) => names.has(detector))) ?? lowest(best);
}
