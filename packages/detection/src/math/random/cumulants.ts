/** From a unit normal z, a value with these first three cumulants (Cornish and Fisher 1938). */
export function withCumulants(mean: number, variance: number, third: number, z: number): number {
  const bend = variance > 0 ? third / (6 * variance) : 0;
  return mean + Math.sqrt(Math.max(0, variance - 2 * bend * bend)) * z + bend * (z * z - 1);
}
