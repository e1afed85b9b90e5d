// The exact variance of each fixed filter's flux estimate, source by source (visits.md, "The noise budget").
import {
  type BudgetItem,
  derivedOf,
  type Instrument,
  inMas,
  isFixedFilter,
  MIXED,
  type Plan,
} from "@fluxfloor/contracts";
import { dot, type Matrix, matrixOf, row, toDouble } from "@fluxfloor/linalg";
import { pairsOf } from "../detectors/shared/response.ts";
import { compileVisit, type VisitFilter } from "../detectors/visit/compile.ts";
import { countingSources, independentVariance, quantaOf } from "../detectors/visit/counting.ts";
import {
  type ModeModel,
  modeForms,
  modeFormsWork,
  modeModel,
} from "../detectors/visit/mode-forms.ts";
import { rollSums } from "../detectors/visit/rolls.ts";
import { ofSums, pairCovariance, speckleForms } from "../detectors/visit/speckles.ts";
import { instrumentDigest, type Loader, pinned } from "../instrument/loader.ts";
import { type Aberration, opticsOf, totalHalo } from "../instrument/optics.ts";
import { once } from "../math/once.ts";
import { independentParts } from "../sources/independent-parts.ts";
import { type StillScene, stillSceneOf } from "../sources/scene.ts";
import { cellsOf } from "../statistics/cells.ts";
import { loaderWithout } from "./bad-pixels.ts";

/** A budget that takes fewer operations than this is found while its sweep is prepared. */
const CHEAP_WORK = 4e10;

function opticsOfParts(instrument: Instrument, pixels: Int32Array, parts: Aberration[][]) {
  const optics = parts.map((aberrations) => opticsOf(instrument, pixels, aberrations));
  const modes = once((): ModeModel => modeModel(instrument, pixels, parts));
  return { optics, halos: optics.map(totalHalo), modes };
}

/** Keeps the costliest step of the last budget, for a next one with the same wavefront error. */
export type BudgetMemo = { key?: string; optics?: ReturnType<typeof opticsOfParts> };

/** A visit's true noise. `load` knows of the sweep's bad pixels. */
function truthOf(plan: Plan, load: Loader, scene: StillScene, memo: BudgetMemo = {}) {
  const instrument = load.instrument(instrumentDigest(plan));
  const parts = independentParts(pinned(plan, plan.spec.noise), scene.visit, instrument, load);
  const aberrations = parts.map((part) => part.aberrations);
  const key = JSON.stringify([instrumentDigest(plan), plan.spec.badPixels, aberrations]);
  const optics =
    (memo.key === key && memo.optics) || opticsOfParts(instrument, scene.pixels, aberrations);
  Object.assign(memo, { key, optics });
  return { parts, ...optics };
}
type Truth = ReturnType<typeof truthOf>;

/** The operations of the two ways to the speckles' forms: mode by mode, and by matrices over pixels. */
function workOf(
  { parts, optics, modes }: Truth,
  { overFrames, overPixels }: VisitFilter,
): number[] {
  const [images, pixels] = [overPixels.rows * overFrames.rows, overPixels.cols / overFrames.rows];
  const products = (2 * optics[0].length) ** 2;
  const aberrations = parts.reduce((sum, part) => sum + part.aberrations.length, 0);
  const pairs = pairsOf(parts).length;
  // Double precision counts twice, and a step of plain code as 50 operations.
  return [
    images * modeFormsWork(modes()),
    pixels ** 2 * (products * (2 * aberrations + 25 * pairs) + 2 * pairs * images),
  ];
}

/** For each source, each cell's variance of a. */
function variancesOf(
  filter: VisitFilter,
  truth: Truth,
  scene: StillScene,
): Map<string, Float64Array> {
  const { parts, halos } = truth;
  const { overFrames: sums, overPixels } = filter;
  const variances = new Map<string, Float64Array>();
  const add = (name: string, ofCell: (cell: number) => number): void => {
    const before = variances.get(name) ?? new Float64Array(overPixels.rows);
    variances.set(
      name,
      before.map((variance, cell) => variance + ofCell(cell)),
    );
  };
  const exozodi = scene.exozodi.some((light) => light > 0) ? scene.exozodi : null;
  const light = { nominal: scene.nominal, halos, even: scene.nominal.map(() => 1), exozodi };
  for (const source of countingSources(
    scene.visit,
    parts.map(({ meanSquare }) => meanSquare),
    light,
  )) {
    const varianceOf = independentVariance(filter, source.overFrames);
    add(source.name, (cell) => varianceOf(cell, source.overPixels));
  }
  const images = toDouble(
    matrixOf(overPixels.rows * sums.rows, scene.pixels.length, overPixels.data),
  );
  const [byModes, byPixels] = workOf(truth, filter);
  const forms =
    byModes < byPixels
      ? modeForms(truth.modes(), images, sums.rows)
      : speckleForms(truth.optics, images, sums.rows).map((each) => each.forms);
  const addProduct = (name: string, overFrames: Matrix, own: Matrix): void => {
    const between = ofSums(sums, overFrames).data;
    add(name, (cell) => dot(row(own, cell), between));
  };
  for (const [i, { name, kernel }] of parts.entries()) addProduct(name, kernel, forms[i]);
  for (const [i, [p, q]] of pairsOf(parts).entries()) {
    // A random sign has no square that varies.
    if (p === q && p.isSign) continue;
    const { name, overFrames } = pairCovariance(p, q);
    addProduct(name, overFrames, forms[parts.length + i]);
  }
  return variances;
}

/** Gives a cell's variance of a from the photons of a companion of flux ratio 1. */
function companionVariance(
  filter: VisitFilter,
  { visit, rollPsfs }: StillScene,
): (cell: number) => number {
  const [{ members }, quanta] = [rollSums(visit), quantaOf(visit)];
  const atRolls = rollPsfs.map((_, roll) =>
    independentVariance(
      filter,
      row(members, roll).map((member, t) => member * quanta[t]),
    ),
  );
  const cutoffs = filter.overPixels.rows / rollPsfs[0].rows;
  return (cell) =>
    rollPsfs.reduce(
      (sum, psfs, roll) => sum + atRolls[roll](cell, row(psfs, Math.floor(cell / cutoffs))),
      0,
    );
}

function itemsOf(
  plan: Plan,
  name: string,
  filter: VisitFilter,
  truth: Truth,
  scene: StillScene,
): BudgetItem[] {
  const [variances, ownVariance] = [
    variancesOf(filter, truth, scene),
    companionVariance(filter, scene),
  ];
  const { masPerLambdaD } = derivedOf(plan);
  const detectors = plan.spec.detectors.filter((detector) => detector.name === name);
  const ordered = [...variances].sort(([a], [b]) => Number(a === MIXED) - Number(b === MIXED));
  return cellsOf({ ...plan.spec, detectors }).flatMap((cell, i) => {
    const signal = filter.bTrue[i];
    if (!(signal > 0)) return [];
    const sources = ordered.map(([source, each]): [string, number] => [
      source,
      Math.sqrt(Math.max(0, each[i])) / signal,
    ]);
    return {
      ...cell,
      ...(masPerLambdaD && { separationMas: inMas(cell.separation, masPerLambdaD) }),
      total: Math.hypot(...sources.map(([, sigma]) => sigma)),
      companionVariance: ownVariance(i) / signal ** 2,
      sources: Object.fromEntries(sources),
    };
  });
}

/**
 * An item for each cell of each fixed filter of a visit, or of the one that is named. It needs their
 * artifacts, and no simulation. A cell that a companion does not reach is left out.
 */
export function budgetOf(
  plan: Plan,
  stored: Loader,
  name?: string,
  memo?: BudgetMemo,
): BudgetItem[] {
  const load = loaderWithout(plan.spec.badPixels, stored);
  const scene = stillSceneOf(plan, load);
  const truth = truthOf(plan, load, scene, memo);
  const wanted = plan.spec.detectors.filter(
    (each) => isFixedFilter(each) && each.name === (name ?? each.name),
  );
  return wanted.flatMap((detector) => {
    const { filter } = compileVisit(detector, { plan, load, scene });
    return filter ? itemsOf(plan, detector.name, filter, truth, scene) : [];
  });
}

/** The budget of filters that are compiled already, one or null for each detector, where it costs little. */
export function cheapBudget(
  plan: Plan,
  stored: Loader,
  scene: StillScene,
  filters: (VisitFilter | null)[],
): BudgetItem[] | undefined {
  const truth = truthOf(plan, loaderWithout(plan.spec.badPixels, stored), scene);
  const work = filters.reduce(
    (sum, filter) => sum + (filter ? Math.min(...workOf(truth, filter)) : 0),
    0,
  );
  if (work > CHEAP_WORK) return undefined;
  return filters.flatMap((filter, i) =>
    filter ? itemsOf(plan, plan.spec.detectors[i].name, filter, truth, scene) : [],
  );
}

/**
 * For each companion, Σ mean starlight ÷ Σ x over the pixels where x is above half its peak. Both
 * sums are averaged over the target's frames.
 */
export function coreContrasts(plan: Plan, stored: Loader): number[] {
  const load = loaderWithout(plan.spec.badPixels, stored);
  const scene = stillSceneOf(plan, load);
  const { parts, halos } = truthOf(plan, load, scene);
  const { members } = rollSums(scene.visit);
  const rolls = scene.rollPsfs.map((psfs, roll) => {
    const hours = row(members, roll).map((member, t) => member * scene.visit[t].hours);
    const total = hours.reduce((a, b) => a + b);
    const squares = parts.map(({ meanSquare }) => dot(hours, meanSquare));
    const light = scene.nominal.map((nominal, p) =>
      halos.reduce((sum, halo, i) => sum + squares[i] * halo[p], total * nominal),
    );
    return { psfs, total, light };
  });
  return plan.spec.companions.map((_, c) => {
    let [starlight, companion] = [0, 0];
    for (const { psfs, total, light } of rolls) {
      const x = row(psfs, c);
      const peak = x.reduce((a, b) => Math.max(a, b));
      const core = x.map((value) => Number(value > peak / 2));
      starlight += dot(core, light);
      companion += total * dot(core, x);
    }
    return starlight / companion;
  });
}
