import { FluxfloorError, type Terms } from "@fluxfloor/contracts";

export function emptyTerms(
  { cells, width }: Pick<Terms, "cells" | "width">,
  datasets: number,
): Terms {
  return { datasets, cells, width, values: new Float64Array(cells * width * datasets) };
}

/** One term of one cell, for every dataset. */
export function termColumn(terms: Terms, cell: number, term: number): Float64Array {
  const start = (cell * terms.width + term) * terms.datasets;
  return terms.values.subarray(start, start + terms.datasets);
}

/** Copies the terms of some datasets into those of more, from the dataset `offset` of these on. */
export function placeTerms(target: Terms, part: Terms, offset: number): void {
  for (let column = 0; column < part.cells * part.width; column++) {
    const [from, to] = [column * part.datasets, column * target.datasets + offset];
    for (let d = 0; d < part.datasets; d++) target.values[to + d] = part.values[from + d];
  }
}

export function checkFinite(terms: Terms): Terms {
  if (terms.values.every(Number.isFinite)) return terms;
  const message =
    "the statistic is not finite. The noise, the frames or the instrument's arrays are too large or too small for single precision: check their units.";
  throw new FluxfloorError("numerical-failure", message);
}
