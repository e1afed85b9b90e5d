import { deltaMagOf } from "@fluxfloor/contracts";
import * as Plot from "@observablehq/plot";
import { formatNumber, formatPower } from "../numbers.ts";

export type Domain = [number, number];

export interface Axis {
  label: string | null;
  type: "linear" | "log";
  domain: Domain;
  /** At most about `most` ticks. */
  ticks(most: number): number[];
  /** The unlabelled ticks that go with those. */
  minor?(ticks: number[]): number[];
  format(value: number): string;
}

/** The same axis in another unit, on the far side of the plot. */
export interface SecondAxis {
  label: string;
  to(value: number): number;
  from(value: number): number;
}

export const DELTA_MAG: SecondAxis = {
  label: "Δmag",
  to: (fluxRatio) => Number(deltaMagOf(fluxRatio)),
  from: (deltaMag) => 10 ** (-0.4 * deltaMag),
};

export function masAxis(masPerLambdaD: number): SecondAxis {
  return {
    label: "Separation (mas)",
    to: (separation) => separation * masPerLambdaD,
    from: (mas) => mas / masPerLambdaD,
  };
}

export function extentOf(values: Iterable<number | null>, fallback: Domain): Domain {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value === null || !Number.isFinite(value)) continue;
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : fallback;
}

/** The extent of the positive values, widened by `factor` at each end. */
export function logExtent(values: (number | null)[], factor = 1.3): Domain {
  const positive = values.filter((value) => value !== null && value > 0);
  const [low, high] = extentOf(positive, [1e-9, 1e-6]);
  const room = low === high ? Math.max(factor, 2) : factor;
  return [low / room, high * room];
}

function multiplesOf(step: number, domain: Domain): number[] {
  const [low, high] = domain.toSorted((a, b) => a - b);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

function linearTicks(domain: Domain, most: number): number[] {
  const least = Math.abs(domain[1] - domain[0]) / Math.max(most, 3);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  return multiplesOf(step, domain);
}

function inEachDecade(mantissas: number[], [low, high]: Domain): number[] {
  const first = Math.floor(Math.log10(low));
  return Array.from({ length: Math.log10(high) - first + 2 }, (_, step) => first + step)
    .flatMap((decade) => mantissas.map((mantissa) => Number(`${mantissa}e${decade}`)))
    .filter((tick) => tick >= low && tick <= high);
}

/** Over more than eight decades, nine ticks in each would run together. */
function minorLogTicks(domain: Domain): number[] {
  return inEachDecade(domain[1] / domain[0] > 1e8 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9], domain);
}

function logTicks([low, high]: Domain, most: number): number[] {
  const inside = (mantissas: number[]): number[] => inEachDecade(mantissas, [low, high]);
  if (inside([1, 2, 5]).length < 3) return linearTicks([low, high], most);
  for (const ticks of [inside([1, 2, 5]), inside([1, 3])]) {
    if (ticks.length <= most) return ticks;
  }
  const whole = inside([1]);
  if (whole.length < 2) return inside([1, 3]);
  return whole.filter((_, index) => index % Math.ceil(whole.length / Math.max(most, 2)) === 0);
}

export function linearAxis(label: string | null, [low, high]: Domain): Axis {
  const domain: Domain = low === high ? [low - 0.5, high + 0.5] : [low, high];
  const ticks = (most: number): number[] => linearTicks(domain, most);
  return { label, type: "linear", domain, ticks, format: (value) => formatNumber(value, 5) };
}

export function logAxis(label: string, domain: Domain): Axis {
  const plain = domain[0] >= 1e-4 && domain[1] < 1e5;
  const format = plain ? formatNumber : formatPower;
  const ticks = (most: number): number[] => logTicks(domain, most);
  const minor = (): number[] => minorLogTicks(domain);
  return { label, type: "log", domain, ticks, minor, format: (value) => format(value) };
}

/** A linear axis with each step cut in five, or a step of 2 in four. */
export function withMinorTicks(axis: Axis): Axis {
  function minor(ticks: number[]): number[] {
    if (ticks.length < 2) return [];
    const step = ticks[1] - ticks[0];
    return multiplesOf(step / (step.toExponential(0).startsWith("2") ? 4 : 5), axis.domain);
  }
  return { ...axis, minor };
}

/** Round values of the second unit, each placed in the first's. */
export function convertAxis(first: Axis, { label, to, from }: SecondAxis): Axis {
  const own = withMinorTicks(linearAxis(label, [to(first.domain[0]), to(first.domain[1])]));
  return {
    ...first,
    label,
    ticks: (most) => own.ticks(most).map(from),
    minor: (ticks) => own.minor?.(ticks.map((tick) => roundOff(to(tick)))).map(from) ?? [],
    format: (value) => own.format(roundOff(to(value))),
  };
}

function roundOff(value: number): number {
  return Number(value.toFixed(9));
}

/** An axis of named places 0, 1, 2, …, of which as many are labelled as fit. */
export function placeAxis(label: string | null, names: string[]): Axis {
  const ticks = (most: number): number[] =>
    [...names.keys()].filter((place) => place % Math.ceil(names.length / most) === 0);
  const domain: Domain = [-0.5, names.length - 0.5];
  return { label, type: "linear", domain, ticks, format: (place) => names[place] };
}

/** A log axis has no 0, so cutoff 0 stands a step to the left of 1. */
export const ZERO_CUTOFF = 0.5;

export function cutoffAxis(highest: number): Axis {
  const end = Math.max(highest, 5) * 1.2;
  return {
    ...logAxis("Cutoff (modes removed)", [ZERO_CUTOFF / 1.3, end]),
    ticks: (most) => [ZERO_CUTOFF, ...logTicks([1, end], most - 1)],
    minor: () => minorLogTicks([1, end]),
    format: (value) => (value === ZERO_CUTOFF ? "0" : String(value)),
  };
}

export function axisMarks(
  anchor: "bottom" | "left" | "top" | "right",
  axis: Axis,
  ticks: number[],
  grid: boolean,
  labelOffset?: number,
): Plot.Markish {
  const across = anchor === "bottom" || anchor === "top";
  const gridMark: (ticks: number[], options: Plot.MarkOptions) => Plot.Markish = across
    ? Plot.gridX
    : Plot.gridY;
  const axisMark: (ticks: number[], options: Plot.AxisOptions) => Plot.Markish = across
    ? Plot.axisX
    : Plot.axisY;
  const label = { label: axis.label, labelAnchor: "center", labelArrow: "none" } as const;
  const offset = { labelOffset: across ? 36 : labelOffset };
  const minor = axis.minor?.(ticks) ?? [];
  return [
    gridMark(grid ? ticks : [], { strokeOpacity: 0.12 }),
    minor.length > 0 ? axisMark(minor, { anchor, label: null, text: null, tickSize: 2.5 }) : null,
    axisMark(ticks, {
      anchor,
      ...label,
      ...offset,
      text: axis.format,
      tickSize: 5,
      className: anchor,
    }),
  ];
}
