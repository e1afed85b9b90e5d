// The share of the raw speckles that a fixed filter leaves, as yield codes take it (visits.md).
import {
  type BudgetItem,
  derivedOf,
  inMas,
  type NoiseFloor,
  type Plan,
  speckleSources,
  type Warning,
} from "@fluxfloor/contracts";
import { assumptionsOf } from "../detectors/assumptions.ts";
import type { Loader } from "../instrument/loader.ts";
import { median } from "../math/select.ts";
import { budgetOf, coreContrasts } from "../sweep/budget.ts";
import { filterNamed } from "./check.ts";
import { separationsOf } from "./contrast.ts";

function speckleSigmaOf(item: BudgetItem): number {
  return Math.hypot(...speckleSources(item).map(([, sigma]) => sigma));
}

function clipWarnings(items: NoiseFloor["items"]): Warning[] {
  const over = items
    .filter(({ ppFact }) => ppFact > 1)
    .map(({ separation }) => Number(separation.toPrecision(3)));
  if (over.length === 0) return [];
  const message = `ppFact is over 1 at ${over.join(", ")} λ/D: processing leaves more than the raw speckles. EXOSIMS takes at most 1, so the FITS file has 1 there, which is too hopeful.`;
  return [{ code: "noise-floor-clipped", message }];
}

/** A projection takes, at each position, the cutoff whose budget has the lowest total. */
export function noiseFloorOf(plan: Plan, name: string | undefined, load: Loader): NoiseFloor {
  const detector = filterNamed(plan, name);
  const budget = budgetOf(plan, load, detector.name);
  const contrasts = coreContrasts(plan, load);
  const positions = plan.spec.companions.flatMap(({ separation, angleDeg }, c) => {
    const cells = budget.filter(
      (cell) => cell.separation === separation && cell.angleDeg === angleDeg,
    );
    if (cells.length === 0) return [];
    const best = cells.reduce((a, b) => (b.total < a.total ? b : a));
    return { separation, coreContrast: contrasts[c], speckleSigma: speckleSigmaOf(best) };
  });
  const items = separationsOf(positions).map((separation) => {
    const ring = positions.filter((each) => each.separation === separation);
    const [coreContrast, speckleSigma] = (["coreContrast", "speckleSigma"] as const).map((field) =>
      median(Float64Array.from(ring, (each) => each[field])),
    );
    const separationMas = inMas(separation, derivedOf(plan).masPerLambdaD ?? 0);
    const ppFact = speckleSigma && speckleSigma / coreContrast;
    return { separation, separationMas, coreContrast, speckleSigma, ppFact };
  });
  const typical = median(Float64Array.from(items, ({ ppFact }) => ppFact));
  return {
    detector: detector.name,
    items,
    noisefloorPpf: typical > 0 ? 1 / typical : null,
    assumes: assumptionsOf(detector, plan),
    warnings: clipWarnings(items),
  };
}
