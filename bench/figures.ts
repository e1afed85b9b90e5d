/** One line of the benchmark's table. */
export interface Figure {
  measure: string;
  value: number;
  /** What it must reach, where it has a goal. */
  atLeast?: number;
  atMost?: number;
  /** What it was worked out from. */
  detail?: string;
}

export function isMet({ value, atLeast = -Infinity, atMost = Infinity }: Figure): boolean {
  return value >= atLeast && value <= atMost;
}

export function rounded(value: number): string {
  return Math.abs(value) < 1e-3 && value !== 0
    ? value.toExponential(2)
    : String(Number(value.toPrecision(3)));
}

export function describeFigure(figure: Figure): string {
  const { measure, value, atLeast, atMost, detail = "" } = figure;
  const bounds = [
    atLeast !== undefined && `≥ ${rounded(atLeast)}`,
    atMost !== undefined && `≤ ${atMost}`,
  ];
  const goal = bounds.filter(Boolean).join(", ");
  const verdict = goal && (isMet(figure) ? "met" : "MISSED");
  return `${measure.padEnd(62)} ${rounded(value).padStart(8)}  ${goal.padEnd(7)} ${verdict.padEnd(6)} ${detail}`.trimEnd();
}

export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

/** Runs `round` several times, and gives the median of each number that it returns. */
export async function medians<K extends string>(
  repeats: number,
  round: () => Promise<Record<K, number>>,
): Promise<Record<K, number>> {
  const rounds: Record<K, number>[] = [];
  for (let i = 0; i < repeats; i++) rounds.push(await round());
  const keys = Object.keys(rounds[0]) as K[];
  const middle = (key: K): number =>
    quantile(
      rounds.map((each) => each[key]),
      0.5,
    );
  return Object.fromEntries(keys.map((key) => [key, middle(key)])) as Record<K, number>;
}

export async function timed<T>(work: () => Promise<T>): Promise<{ seconds: number; result: T }> {
  const startedAt = performance.now();
  const result = await work();
  return { seconds: (performance.now() - startedAt) / 1000, result };
}

/** `numerator ÷ denominator`, with both times as the detail. */
export function timeRatio(
  numerator: number,
  denominator: number,
): Pick<Figure, "value" | "detail"> {
  return {
    value: numerator / denominator,
    detail: `${rounded(numerator)} s ÷ ${rounded(denominator)} s`,
  };
}
