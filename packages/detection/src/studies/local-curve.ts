// How a limit moves with a field, near one point. Both are in logarithms.

export interface CurvePoint {
  x: number;
  y: number;
  /** Of y's 95% interval. */
  halfWidth: number;
}

export interface LocalCurve {
  /** dy/dx at the anchor. */
  slope: number;
  /** How far in y the point is that gives the slope. */
  reach: number;
  /** The share by which the secant to that point differs from the slope; Infinity if unknown. */
  bend: number;
  /** The x at which it has this y; NaN where it levels off first. */
  crossing(y: number): number;
}

/** Speckles grow as the square of the wavefront error at most, so their variance as its fourth power. */
const STEEPEST_POWER = 4;

function differs(a: CurvePoint, b: CurvePoint): boolean {
  return Math.abs(a.y - b.y) > 2 * Math.max(a.halfWidth, b.halfWidth);
}

function growth(power: number, dx: number): number {
  return power === 0 ? dx : Math.expm1(power * dx) / power;
}

/** The power, within ±`bound`, at which `growth` comes nearest to having this ratio at two places. */
function fitPower(dx: number, otherDx: number, ratio: number, bound: number): number {
  const ratioAt = (power: number): number => growth(power, otherDx) / growth(power, dx);
  const rises = ratioAt(1) > ratioAt(0);
  let [low, high] = [-bound, bound];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (ratioAt(middle) < ratio === rises) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/**
 * limit² = A + B·value^p, through the anchor and the nearest two points that noise does not confuse
 * with it. Noise sources add in quadrature, so this follows a limit onto its floor, where a secant
 * in log–log creeps. With one such point it is that secant, and with none there is no curve.
 */
export function localCurve(anchor: CurvePoint, points: CurvePoint[]): LocalCurve | undefined {
  const dx = (point: CurvePoint): number => point.x - anchor.x;
  const rise = (y: number): number => Math.expm1(2 * (y - anchor.y));
  const nearest = points
    .filter((point) => Number.isFinite(point.y) && point.x !== anchor.x)
    .sort((a, b) => Math.abs(dx(a)) - Math.abs(dx(b)));
  const second = nearest.find((point) => differs(point, anchor));
  if (!second || !Number.isFinite(anchor.y)) return undefined;
  const secantPower = (2 * (second.y - anchor.y)) / dx(second);
  // A point that is level with another shows a floor, if the secant would have moved by then.
  const isApart = (a: CurvePoint, b: CurvePoint): boolean =>
    differs(a, b) || differs({ ...a, y: b.y + (secantPower * (a.x - b.x)) / 2 }, b);
  const third = nearest.find((point) => isApart(point, anchor) && isApart(point, second));
  const bound = Math.max(STEEPEST_POWER, 2 * Math.abs(secantPower));
  const power = third
    ? fitPower(dx(second), dx(third), rise(third.y) / rise(second.y), bound)
    : secantPower;
  const rate = rise(second.y) / growth(power, dx(second));
  return {
    slope: rate / 2,
    reach: Math.abs(second.y - anchor.y),
    bend: third ? Math.abs(secantPower / rate - 1) : Infinity,
    crossing: (y) => anchor.x + Math.log1p((power * rise(y)) / rate) / power,
  };
}
