/** The z that a standard normal exceeds with this chance, to 5e-4 (Abramowitz and Stegun, 26.2.23). */
export function upperQuantile(chance: number): number {
  if (chance > 0.5) return -upperQuantile(1 - chance);
  const t = Math.sqrt(-2 * Math.log(chance));
  const numerator = 2.515517 + t * (0.802853 + t * 0.010328);
  return t - numerator / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
}
