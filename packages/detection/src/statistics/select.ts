/** The `rank`-th largest value, counted from 1, by Hoare's selection. Reorders the values. */
export function largest(values: Float64Array, rank: number): number {
  const place = rank - 1;
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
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
