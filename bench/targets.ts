// Invented planets, spread evenly over magnitude, separation and flux ratio.
import type { StudyTarget } from "@fluxfloor/contracts";

/** From V = 3 to 7, 170 to 430 mas, and flux ratios of 1e-9 to 1e-8. */
export function inventedTargets(count: number): StudyTarget[] {
  // Irrational steps fill the three ranges without any pattern between them.
  const share = (i: number, step: number): number => ((i + 0.5) * step) % 1;
  return Array.from({ length: count }, (_, i) => ({
    starMagnitude: Number((3 + 4 * share(i, Math.SQRT2)).toFixed(1)),
    separationMas: Math.round(170 + 260 * share(i, Math.sqrt(3))),
    fluxRatio: Number((1e-9 * 10 ** share(i, Math.sqrt(5))).toPrecision(2)),
  }));
}
