import {
  type Cell,
  type Detector,
  type Experiment,
  FluxfloorError,
  type Spec,
} from "@fluxfloor/contracts";
import { samePosition } from "../instrument/positions.ts";

export function cutoffsOf(detector: Detector): (number | null)[] {
  return "cutoffs" in detector ? detector.cutoffs : [null];
}

export function cellCount(spec: Pick<Spec, "detectors" | "companions">): number {
  const cutoffs = spec.detectors.reduce((sum, detector) => sum + cutoffsOf(detector).length, 0);
  return cutoffs * spec.companions.length;
}

/** Every cell, by detector, then companion, then cutoff. Terms are stored in this order. */
export function cellsOf(spec: Spec): Cell[] {
  return spec.detectors.flatMap((detector) =>
    spec.companions.flatMap((position) =>
      cutoffsOf(detector).map((cutoff) => ({ detector: detector.name, ...position, cutoff })),
    ),
  );
}

/** One of `cellsOf`, without making the others. */
export function cellAt(spec: Spec, index: number): { cell: Cell; detectorIndex: number } {
  let rest = index;
  for (const [detectorIndex, detector] of spec.detectors.entries()) {
    const cutoffs = cutoffsOf(detector);
    const position = spec.companions[Math.floor(rest / cutoffs.length)];
    if (position) {
      const cutoff = cutoffs[rest % cutoffs.length];
      return { cell: { detector: detector.name, ...position, cutoff }, detectorIndex };
    }
    rest -= cutoffs.length * spec.companions.length;
  }
  throw new RangeError(`the sweep has no cell ${index}`);
}

function listChoices(cells: Cell[], field: keyof Cell): string {
  const values = [...new Set(cells.map((cell) => cell[field] ?? "none"))];
  return values.slice(0, 20).join(", ") + (values.length > 20 ? ", …" : "");
}

function agrees(cell: Cell, wanted: Partial<Cell>, field: keyof Cell): boolean {
  if (field === "detector" || field === "cutoff") return cell[field] === wanted[field];
  return samePosition(cell, { ...cell, [field]: wanted[field] });
}

/** The index of the one cell that fits. A field may be left out where it leaves no choice. */
export function findCell(spec: Spec, wanted: Partial<Cell>): number {
  const all = cellsOf(spec);
  const fields = ["detector", "separation", "angleDeg", "cutoff"] as const;
  const refuse = (path: keyof Cell, cause: string, among: Cell[]): FluxfloorError => {
    const message = `${cause}. Choose from: ${listChoices(among, path)}.`;
    return new FluxfloorError("invalid-request", `${path}: ${message}`, [{ path, message }]);
  };
  let cells = all;
  for (const field of fields.filter((name) => wanted[name] !== undefined)) {
    const left = cells.filter((cell) => agrees(cell, wanted, field));
    if (left.length === 0) throw refuse(field, `the sweep has no cell at ${wanted[field]}`, cells);
    cells = left;
  }
  const open = fields.find((field) => cells.some((cell) => cell[field] !== cells[0][field]));
  if (open) throw refuse(open, "is needed to tell which cell is meant", cells);
  return all.indexOf(cells[0]);
}

/** How many terms make a set: a and b, then b′ if any detector has a model. */
export function setWidth(spec: Pick<Spec, "detectors">): number {
  return spec.detectors.some((detector) => detector.model !== undefined) ? 3 : 2;
}

/** How many terms a cell has for each dataset: a set, and with photons one for each injection. */
export function termWidth({ plan, preparation }: Experiment): number {
  if (preparation.injectedFluxRatios) return 2 + 2 * preparation.injectedFluxRatios.length;
  return setWidth(plan.spec) * setCount(preparation.injectedAt ?? []);
}

/** A cell with fewer injections than the others leaves its last sets empty. */
export function setCount(injectedAt: number[][]): number {
  return 1 + injectedAt.reduce((most, { length }) => Math.max(most, length), 0);
}
