// Student's t, for whole degrees of freedom. Far tails keep their digits.

/** Γ((ν + 1)/2) / (Γ(ν/2)·√π), by its recurrence in steps of 2. */
function normalisation(degrees: number): number {
  let value = degrees % 2 === 1 ? 1 / Math.PI : 1 / 2;
  for (let n = 2 - (degrees % 2); n < degrees; n += 2) value *= (n + 1) / n;
  return value;
}

/** ₂F₁(a + b, 1; a + 1; x), the series of the incomplete beta function (DLMF 8.17.8). */
function betaSeries(a: number, b: number, x: number): number {
  let [sum, term] = [1, 1];
  for (let n = 0; term > 1e-17 * sum * (1 - x); n++) {
    term *= (x * (a + b + n)) / (a + 1 + n);
    sum += term;
  }
  return sum;
}

/** The chance that Student's t is above `t`. */
export function studentTail(t: number, degrees: number): number {
  if (t < 0) return 1 - studentTail(-t, degrees);
  const x = degrees / (degrees + t * t);
  const rest = 1 / (1 + degrees / (t * t));
  const factor = normalisation(degrees) * x ** (degrees / 2) * Math.sqrt(rest);
  return t < 2
    ? 0.5 - factor * betaSeries(0.5, degrees / 2, rest)
    : (factor * betaSeries(degrees / 2, 0.5, x)) / degrees;
}

/** The t that is exceeded with this chance: 0.025 gives the factor of a 95% interval. */
export function studentAbove(chance: number, degrees: number): number {
  if (chance > 0.5) return -studentAbove(1 - chance, degrees);
  let [low, high] = [0, 1];
  while (studentTail(high, degrees) > chance) [low, high] = [high, 2 * high];
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (studentTail(middle, degrees) > chance) low = middle;
    else high = middle;
  }
  return high;
}
