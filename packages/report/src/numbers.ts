import { deltaMagOf, type Limit, type Position, type SeriesSummary } from "@fluxfloor/contracts";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const NONE = "–";

function powerOfTen(exponent: string): string {
  const raised = exponent.replace("+", "").replace("-", "⁻");
  return `10${raised.replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)])}`;
}

/** 5.4e-7 as "5.4×10⁻⁷". */
export function formatFlux(value: number | null, digits = 2): string {
  if (value === null || !Number.isFinite(value)) return NONE;
  if (value === 0) return "0";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return mantissa.replace("-", "−") + (exponent === "+0" ? "" : `×${powerOfTen(exponent)}`);
}

/** Plain digits where they are short, else a power of ten. No trailing zeros. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e5)) return formatPower(value, digits);
  return String(Number(value.toPrecision(Math.max(digits, size.toFixed().length)))).replace(
    "-",
    "−",
  );
}

/** As `formatFlux`, but as short as it can be: "10⁻⁷", "2×10⁻⁷". */
export function formatPower(value: number, digits = 3): string {
  return formatFlux(value, digits)
    .replace(/\.\d+/, (decimals) => decimals.replace(/\.?0*$/, ""))
    .replace(/^(−?)1×/, "$1");
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

export function formatGain(gain: number | null): string {
  if (gain === null) return NONE;
  return `${gain < 9.95 ? gain.toPrecision(2) : formatCount(Number(gain.toPrecision(2)))}×`;
}

/** A rate, 0.9 as "90%". One too small to read that way stays a power of ten. */
export function formatPercent(rate: number): string {
  return rate < 1e-4 ? formatPower(rate) : `${formatNumber(100 * rate, 6)}%`;
}

export function formatDeltaMag(fluxRatio: number | null): string {
  return deltaMagOf(fluxRatio)?.toFixed(2) ?? NONE;
}

/** A relative change: 0.032 as "+3.2%", and from a factor of 2 on as "13× higher". */
export function formatChange(change: number | null): string {
  if (change === null) return NONE;
  if (change >= 1) return `${formatGain(1 + change)} higher`;
  if (change <= -0.5 && change > -1) return `${formatGain(1 / (1 + change))} lower`;
  return `${change > 0 ? "+" : ""}${formatNumber(100 * change, 2)}%`;
}

type Estimate = Partial<Pick<Limit, "fluxRatio" | "low" | "high">>;

const MOST_DIGITS = 6;

/** Enough significant digits that a limit differs from each end of its interval, and at least 2. */
export function digitsOf({ fluxRatio, low, high }: Estimate): number {
  const values = [low, fluxRatio, high].filter((value): value is number => Boolean(value));
  const gaps = values.slice(1).map((value, at) => value - values[at]);
  const smallest = Math.min(...gaps.filter((gap) => gap > 0));
  if (!Number.isFinite(smallest)) return 2;
  const leading = Math.floor(Math.log10(fluxRatio || values[0]));
  const last = Math.floor(Math.log10(smallest / 1.5));
  return Math.min(MOST_DIGITS, Math.max(2, leading - last + 1));
}

export function formatInterval(limit: Estimate & Pick<Limit, "low" | "high">): string {
  const [low, high] = [limit.low, limit.high].map((end) => formatFlux(end, digitsOf(limit)));
  if (limit.low === null) return limit.high === null ? NONE : `below ${high}`;
  return limit.high === null ? `above ${low}` : `${low} to ${high}`;
}

const REASONS = {
  "not-reached": "not reached",
  "below-grid": "below the grid",
  "above-grid": "above the grid",
  "too-few-datasets": "too few datasets",
  "no-noise": "no noise",
};

/** The limit to the digits that its interval calls for, or why there is none. */
export function formatLimit(limit: Estimate & Pick<Limit, "fluxRatio" | "reason">): string {
  const { fluxRatio, reason } = limit;
  return fluxRatio === null
    ? REASONS[reason ?? "not-reached"]
    : formatFlux(fluxRatio, digitsOf(limit));
}

/** A position, in mas too where the sweep has a telescope. */
export type Place = Position & { separationMas?: number };

export function formatSeparation({ separation, separationMas }: Omit<Place, "angleDeg">): string {
  if (separationMas === undefined) return `${formatNumber(separation, 5)} λ/D`;
  return `${formatNumber(separationMas, 4)} mas (${formatNumber(separation, 3)} λ/D)`;
}

export function formatPosition(place: Place): string {
  return `${formatSeparation(place)}, ${formatNumber(place.angleDeg, 5)}°`;
}

/** A drift series' RMS as people read it: without piston. */
export function seriesRmsNm({ rmsNm, nollModes }: SeriesSummary): number {
  return Math.hypot(...rmsNm.filter((_, column) => nollModes[column] > 1));
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** An ISO time as "2026-03-01 02:00 UTC". */
export function formatTime(iso: string): string {
  return `${new Date(iso).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}
