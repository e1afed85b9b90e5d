import * as Plot from "@observablehq/plot";
import { formatNumber, formatPower } from "../numbers.ts";

export type Domain = [number, number];

export interface Axis {
  label: string | null;
  type: "linear" | "log";
  domain: Domain;
  /** At most about `most` ticks. */
  ticks(most: number): number[];
  format(value: number): string;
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

function linearTicks(domain: Domain, most: number): number[] {
  const [low, high] = domain.toSorted((a, b) => a - b);
  const least = (high - low) / Math.max(most, 3);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

function logTicks([low, high]: Domain, most: number): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.log10(high) - first + 2 }, (_, step) => first + step);
  const inside = (mantissas: number[]): number[] =>
    decades
      .flatMap((decade) => mantissas.map((mantissa) => Number(`${mantissa}e${decade}`)))
      .filter((tick) => tick >= low && tick <= high);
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
  return { label, type: "log", domain, ticks, format: (value) => format(value) };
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
    format: (value) => (value === ZERO_CUTOFF ? "0" : String(value)),
  };
}

export function axisMarks(
  side: "x" | "y",
  axis: Axis,
  ticks: number[],
  grid: boolean,
): Plot.Markish {
  const lines = { strokeOpacity: 0.12 };
  const label = { label: axis.label, labelAnchor: "center", labelArrow: "none" } as const;
  const options = { ...label, text: axis.format, tickSize: 4 };
  return side === "x"
    ? [Plot.gridX(grid ? ticks : [], lines), Plot.axisX(ticks, { ...options, labelOffset: 36 })]
    : [Plot.gridY(grid ? ticks : [], lines), Plot.axisY(ticks, options)];
}
