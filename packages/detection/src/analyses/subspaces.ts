import type { AnalysisQuery, Angles } from "@fluxfloor/contracts";
import {
  columnRange,
  type Matrix,
  rowRange,
  rowSpace,
  tabulate,
  toDouble,
  transpose,
} from "@fluxfloor/linalg";
import type { Basis } from "../detectors/shared/basis.ts";
import { coordinatesOf, fullProjector } from "../detectors/shared/projector.ts";

/** Uᵀ·(each unit image): the rows of U for the dark hole's pixels, or for all without an embedding. */
function basisRows(basis: Basis, embedding: Int32Array | null): Matrix {
  const pixels = embedding?.length ?? basis.head.cols;
  const identity = tabulate(pixels, pixels, (i, j) => Number(i === j));
  return coordinatesOf(fullProjector(basis, embedding), identity);
}

/** K = U[dark-hole rows, cutoff:]ᵀ: a row for each observable, a column for each dark-hole pixel. */
export function projectionMatrix(
  basis: Basis,
  embedding: Int32Array | null,
  cutoff: number,
): Matrix {
  const rows = basisRows(basis, embedding);
  return transpose(columnRange(rows, cutoff, rows.cols));
}

interface Side {
  basis: Basis;
  cutoff: number;
}

function removedVectors({ basis, cutoff }: Side): Matrix {
  if (cutoff <= basis.head.rows) return rowRange(basis.head, 0, cutoff);
  return transpose(columnRange(basisRows(basis, null), 0, cutoff));
}

/** The angles between what one side removes and what the other removes or keeps, rising. */
function anglesFromRemoved(one: Side, other: Side, subspace: Angles["subspace"]): number[] {
  const coordinates = coordinatesOf(fullProjector(other.basis, null), removedVectors(one));
  const [start, end] =
    subspace === "removed" ? [0, other.cutoff] : [other.cutoff, coordinates.cols];
  if (one.cutoff === 0 || start === end) return [];
  const cosines = rowSpace(toDouble(columnRange(coordinates, start, end))).values;
  return Array.from(cosines, (cosine) => (Math.acos(Math.min(1, cosine)) * 180) / Math.PI);
}

/** The principal angles between two detectors' subspaces (Xin et al. 2024, appendix). */
export function principalAngles(bases: [Basis, Basis], query: AnalysisQuery<"angles">): Angles {
  const { subspace, secondSubspace = subspace } = query;
  const first = { basis: bases[0], cutoff: query.firstCutoff };
  const second = { basis: bases[1], cutoff: query.secondCutoff };
  const dimension = ({ basis, cutoff }: Side, which: Angles["subspace"]): number =>
    which === "removed" ? cutoff : basis.head.cols - cutoff;
  const dimensions = [dimension(first, subspace), dimension(second, secondSubspace)];
  const found = { subspace, secondSubspace, dimensions };
  if (subspace === "removed") {
    return { ...found, anglesDeg: anglesFromRemoved(first, second, secondSubspace) };
  }
  if (secondSubspace === "removed") {
    return { ...found, anglesDeg: anglesFromRemoved(second, first, "kept") };
  }
  // Two subspaces make the same angles as their complements, but for angles of 0.
  const count = Math.min(...dimensions);
  const padded = [...Array(count).fill(0), ...anglesFromRemoved(first, second, "removed")];
  return { ...found, anglesDeg: padded.slice(-count) };
}
