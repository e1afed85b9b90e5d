// What a fixed filter's exact budget says of its limit.
import { type BudgetItem, speckleSources, type Target } from "@fluxfloor/contracts";
import { upperQuantile } from "../math/normal.ts";

/** The limit if all noise were Gaussian: c = z₁·σ + z₂·√(σ² + c·v), where v is the companion's own. */
export function gaussianLimit(
  { total, companionVariance: v = 0 }: BudgetItem,
  { fpr, tpr }: Target,
): number {
  const [threshold, z] = [upperQuantile(fpr) * total, upperQuantile(1 - tpr)];
  return threshold + (z * z * v) / 2 + z * Math.sqrt(total ** 2 + threshold * v + (z * v) ** 2 / 4);
}

/**
 * The source that keeps a limit `excess` times the one wanted. It is the largest part of the wavefront
 * error wherever the speckles alone would miss, though photon noise may be larger still.
 */
export function limitingSource(item: BudgetItem, excess: number): string | undefined {
  const speckles = speckleSources(item);
  const isFloor = Math.hypot(...speckles.map(([, sigma]) => sigma)) * excess > item.total;
  const sources = isFloor ? speckles : Object.entries(item.sources).sort(([, a], [, b]) => b - a);
  return sources[0]?.[0];
}
