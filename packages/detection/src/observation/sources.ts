// Sources are fitted, subtracted and searched past (observations.md, "Sources").
import type { Position } from "@fluxfloor/contracts";
import { type Matrix, zeros } from "@fluxfloor/linalg";
import { distanceBetween, rolledBy } from "../instrument/positions.ts";
import type { Field } from "./field.ts";
import type { GridTerms } from "./grid-terms.ts";
import { type Peak, peakAt, peaksOf, pixelPositions } from "./peaks.ts";
import { type Estimate, KEEP_CLEAR, type RingOptions, type RingTest, ringTest } from "./rings.ts";
import { plus } from "./rolls.ts";
import { fitSource, type SourceFit } from "./source-fit.ts";
import type { StarlightFit, Subtraction, Terms } from "./subtraction.ts";

export interface Source extends SourceFit {
  /** As it stood out before it was subtracted. */
  found: Peak;
  isKnown: boolean;
  /** It stood out enough for its position to be fitted. */
  isPlaced: boolean;
}

/** One detector's search at one cutoff, of the frames with its sources out. */
export interface Pass {
  subtraction: Subtraction;
  sources: Source[];
  /** What takes the sources out of each roll. */
  added: Matrix;
  fit: StarlightFit;
  /** At the grid's nodes. */
  terms: Terms;
  test: RingTest;
  /** Of each pixel. */
  estimates: Estimate[];
  /** Without those that a source accounts for. */
  peaks: Peak[];
}

export interface PassContext extends Omit<RingOptions, "found"> {
  field: Field;
  termsOnGrid: GridTerms;
}

/** The search p-value below which a candidate is subtracted. */
export const SUBTRACTED_BELOW = 0.01;
const MOST_SOURCES = 10;
/** In λ/D. */
export const NEAR_KNOWN = 1;
/** A known companion is placed by the frames if its p-value is below this. */
const PLACED_BELOW = 1e-3;
/** A source's photon noise, and errors in the PSF, leave up to this share of it within this reach. */
const [TRACE, TRACE_REACH] = [0.05, 3];
/** With more rolls, too little of a source's trace falls at any one other position. */
const MOST_TRACED_ROLLS = 4;

export function lessSources(
  { rolls, geometry }: Field,
  sources: Pick<SourceFit, "amplitude" | "images">[],
): Matrix {
  const none = zeros(rolls.length, geometry.pixels.length);
  return sources.reduce((sum, { amplitude, images }) => plus(sum, -amplitude, images), none);
}

/** Whether a peak is what is left of a source: beside it, or where another roll shows it. */
function isTraceOf({ rolls, psfs }: Field, source: Source, { position, fluxRatio }: Peak): boolean {
  const distance = distanceBetween(position, source.position);
  if (distance < (source.isPlaced ? KEEP_CLEAR : NEAR_KNOWN)) return true;
  if (fluxRatio * psfs.share(position.separation) > TRACE * source.amplitude) return false;
  const turns = rolls.length > MOST_TRACED_ROLLS ? [] : rolls.map(({ rollDeg }) => rollDeg);
  const echoes = turns.flatMap((a) => turns.map((b) => rolledBy(source.position, a - b)));
  return distance < TRACE_REACH || echoes.some((at) => distanceBetween(position, at) < KEEP_CLEAR);
}

/** The detectors search together, since they share the costly placing of PSFs. */
export function searchWithout(
  { field, termsOnGrid, known, dipDeg }: PassContext,
  searches: (Pick<Pass, "subtraction" | "sources"> & { terms?: Terms })[],
  onProgress?: (fraction: number) => void,
): Pass[] {
  const learned = searches.map(({ subtraction, sources, terms }) => {
    const added = lessSources(field, sources);
    const fit = subtraction.learn(added);
    const b = subtraction.learnsFromScience ? undefined : terms?.b;
    return { added, fit, weighing: { ...fit(added), b, pixelWeights: subtraction.pixelWeights } };
  });
  const positions = pixelPositions(field.geometry);
  const weighings = learned.map(({ weighing }) => weighing);
  return termsOnGrid(weighings, onProgress).map((terms, s) => {
    const [{ subtraction, sources }, { added, fit }] = [searches[s], learned[s]];
    const found = sources.map(({ position }) => position);
    const test = ringTest(field, terms, { known, found, dipDeg });
    const estimates = positions.map((position) => test(position, true));
    const peaks = peaksOf(field.geometry, estimates, test).filter(
      (peak) => !sources.some((source) => isTraceOf(field, source, peak)),
    );
    return { subtraction, sources, added, fit, terms, test, estimates, peaks };
  });
}

/** Fits one more source, and then the earlier ones again without it. */
function withSource(
  field: Field,
  { subtraction, sources }: Pick<Pass, "subtraction" | "sources">,
  more: Pick<Source, "found" | "isKnown" | "isPlaced">,
): Source[] {
  const fitted = (source: typeof more & Partial<Source>, others: Source[]): Source => {
    const { found, position = found.position, amplitude = 0, isPlaced } = source;
    const [start, origin] = [{ position, amplitude }, isPlaced ? found.position : null];
    return {
      ...source,
      ...fitSource(field, subtraction, lessSources(field, others), start, origin),
    };
  };
  const all = [...sources, fitted(more, sources)];
  for (let i = 0; i < all.length && all.length > 1; i++)
    all[i] = fitted(all[i], all.toSpliced(i, 1));
  return all;
}

function withKnown({ field, known }: PassContext, pass: Pass): Source[] {
  return known.reduce((sources: Source[], position) => {
    const near = ({ position: other }: { position: Position }): boolean =>
      distanceBetween(position, other) <= NEAR_KNOWN;
    const isTaken = (peak: Peak): boolean => sources.some(({ found }) => found === peak);
    const peak = pass.peaks.find((each) => near(each) && each.pValue < PLACED_BELOW);
    const found = peak ?? peakAt(position, pass.test(position));
    if (!(found.degrees > 0) || isTaken(found)) return sources;
    return withSource(field, { ...pass, sources }, { found, isKnown: true, isPlaced: !!peak });
  }, []);
}

/** Takes out each known companion, then one significant candidate after another. */
export function searchPastSources(context: PassContext, first: Pass[], trials: number): Pass[] {
  const withNext = (pass: Pass): Source[] => {
    const passing = pass.peaks.filter(({ pValue }) => pValue * trials < SUBTRACTED_BELOW);
    const taken = pass.sources.filter(({ isKnown }) => !isKnown).length;
    if (passing.length === 0 || taken === MOST_SOURCES) return pass.sources;
    // A bright source's wing can have the lower p-value, on a quieter ring, but not the higher score.
    const found = passing.reduce((a, b) => (b.score > a.score ? b : a));
    return withSource(context.field, pass, { found, isKnown: false, isPlaced: true });
  };
  const advance = (passes: Pass[], extend: (pass: Pass) => Source[]): Pass[] => {
    const next = passes.map((pass) => ({ ...pass, sources: extend(pass) }));
    const changed = next.filter(({ sources }, s) => sources.length > passes[s].sources.length);
    const searched = searchWithout(context, changed);
    return next.map((each, s) => searched[changed.indexOf(each)] ?? passes[s]);
  };
  let passes = advance(first, (pass) => withKnown(context, pass));
  for (let round = 0; round < MOST_SOURCES; round++) passes = advance(passes, withNext);
  return passes;
}
