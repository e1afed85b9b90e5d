/** Below this many values, choosing a pivot costs more than it saves. */
const SAMPLED_FROM = 600;

/** The `rank`-th largest value, counted from 1. Reorders the values. */
export function largest(values: Float64Array, rank: number): number {
  return select(values, rank - 1, 0, values.length - 1);
}

/**
 * Hoare's selection, with the pivot taken from a sample so that it lies just past the place that
 * is wanted (Floyd and Rivest 1975). One pass then leaves few values, and its branches are foreseen.
 */
function select(values: Float64Array, place: number, from: number, to: number): number {
  let low = from;
  let high = to;
  while (low < high) {
    const count = high - low + 1;
    if (count > SAMPLED_FROM) {
      const [size, share] = [count ** (2 / 3) / 2, (place - low) / count];
      const lean = (Math.sign(share - 0.5) * Math.sqrt(Math.log(count) * size)) / 2;
      const start = Math.min(place, Math.max(low, Math.floor(place - share * size + lean)));
      const end = Math.max(place, Math.min(high, Math.floor(place + (1 - share) * size + lean)));
      select(values, place, start, end);
    }
    const pivot = values[place];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] > pivot) i++;
      while (values[j] < pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < place) low = i;
    if (place < i) high = j;
  }
  return values[place];
}

/** Reorders the values. */
export function median(values: Float64Array): number {
  const middle = (values.length + 1) / 2;
  return (largest(values, Math.floor(middle)) + largest(values, Math.ceil(middle))) / 2;
}

export function countAbove(values: Float64Array, threshold: number): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > threshold) count++;
  return count;
}

export function extent(values: Float64Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** The median, and the standard deviation of a Gaussian with the same median deviation from it. */
export function robustMoments(values: Float64Array): { middle: number; spread: number } {
  const middle = median(values.slice());
  return { middle, spread: 1.4826 * median(values.map((value) => Math.abs(value - middle))) };
}
