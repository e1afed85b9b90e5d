import { FluxfloorError } from "@fluxfloor/contracts";
import { countAbove, largest } from "../math/select.ts";
import type { Counts } from "./counts.ts";
import { type Crossing, combine, type Sample } from "./sample.ts";

/**
 * Datasets into which the companion was injected at each flux ratio of a grid, since its photons
 * change σ. The columns are a and b without it, then a and b for each flux ratio.
 */
export function injectedSample(columns: Float64Array[], grid: number[]): Sample {
  const scratch = new Float64Array(columns[0].length);
  const withoutCompanion = (c: number): Float64Array =>
    combine(columns[0], columns[1], -c, scratch);

  function withCompanion(c: number): Float64Array {
    const step = grid.findIndex((injected) => Math.abs(injected / c - 1) < 1e-11);
    if (step >= 0) return combine(columns[2 + 2 * step], columns[3 + 2 * step], -c, scratch);
    const message = `with photons, only the injected flux ratios are known: ${grid.join(", ")}.`;
    const errors = [{ path: "fluxRatio", message }];
    throw new FluxfloorError("invalid-request", `fluxRatio: ${message}`, errors);
  }

  function limit({ falseAlarms, detections }: Counts): Crossing {
    let before = 0;
    for (const [step, c] of grid.entries()) {
      const threshold = largest(withoutCompanion(c), falseAlarms + 1);
      const found = countAbove(withCompanion(c), threshold);
      if (found >= detections) {
        if (step === 0) return "below-grid";
        const share = (detections - before) / (found - before);
        return grid[step - 1] * (c / grid[step - 1]) ** share;
      }
      before = found;
    }
    return "above-grid";
  }

  return { size: scratch.length, withoutCompanion, withCompanion, limit };
}
