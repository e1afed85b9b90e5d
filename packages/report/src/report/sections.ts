import type { Client } from "@fluxfloor/client";
import {
  type ContrastPoint,
  ERRORS,
  FluxfloorError,
  type LimitsDocument,
  type SweepItem,
} from "@fluxfloor/contracts";
import {
  atPosition,
  comparableBases,
  distinctBases,
  isControl,
  isPlainRaw,
  positionsOf,
} from "../cells.ts";
import type { Table } from "../csv.ts";
import { asProvisional, type Figure } from "../drawing/figure.ts";
import { bestLimitsFigure } from "../figures/best-limits.ts";
import { exampleFramesFigure, responseCheckFigure } from "../figures/frames.ts";
import { limitByCutoffFigures } from "../figures/limit-by-cutoff.ts";
import { contrastCurveFigure, sensitivityMapFigure } from "../figures/positions.ts";
import { regimeFigure } from "../figures/regime.ts";
import {
  loadAngles,
  loadDetectionTest,
  loadRateMap,
  loadSpectrum,
  type SweepRef,
  tellingCutoff,
} from "../load-figures.ts";
import { formatPosition, type Place } from "../numbers.ts";

export interface Section {
  heading: string;
  figures: Figure[];
  /** They stand before the figures. */
  tables?: { title: string; table: Table; notes: string[] }[];
  /** What is not drawn, and why. */
  notes: string[];
}

type Load = [what: string, load: () => Promise<Figure | Figure[]>];

const MOST_POSITIONS = 3;

/** The sweep's positions or, of many, the innermost, a middle one and the outermost. */
export function shownPositions(sweep: SweepItem): Place[] {
  const companions = positionsOf(sweep);
  if (companions.length <= MOST_POSITIONS) return companions;
  const outward = companions.toSorted(
    (a, b) => a.separation - b.separation || a.angleDeg - b.angleDeg,
  );
  return [0, Math.floor(outward.length / 2), outward.length - 1].map((place) => outward[place]);
}

function isRefusal(error: unknown): error is FluxfloorError {
  return (
    error instanceof FluxfloorError && [400, 409, 413, 422].includes(ERRORS[error.code]?.status)
  );
}

/** A figure that the API refuses for this sweep becomes a note. Any other failure is the report's. */
async function section(heading: string, loads: Load[], notes: string[] = []): Promise<Section> {
  const figures: Figure[] = [];
  for (const [what, load] of loads) {
    try {
      figures.push(...[await load()].flat());
    } catch (error) {
      if (!isRefusal(error)) throw error;
      notes.push(`Not drawn: ${what}. ${error.message}`);
    }
  }
  return { heading, figures, notes };
}

function limitsSection(sweep: SweepItem, results: LimitsDocument): Section {
  const { id, spec } = sweep;
  const { best } = results;
  const positions = shownPositions(sweep);
  const figures = positions.flatMap((position) => [
    bestLimitsFigure([{ name: spec.name ?? id, best }], position),
    ...limitByCutoffFigures(spec, results, position),
  ]);
  const some = `${positions.length} of the ${spec.companions.length} positions are drawn. limits.csv has them all.`;
  return {
    heading: "Limits by detector and cutoff",
    figures,
    notes: positions.length < spec.companions.length ? [some] : [],
  };
}

function detectionSection(
  client: Client,
  sweep: SweepItem,
  { limits, best }: LimitsDocument,
): Promise<Section> {
  const { id, spec } = sweep;
  const [position] = shownPositions(sweep);
  const tested = spec.detectors.filter((detector) => !isPlainRaw(detector) && !isControl(detector));
  const loads = (tested.length > 0 ? tested : spec.detectors).flatMap(({ name }): Load[] => {
    const own = atPosition(limits, position).filter(({ detector }) => detector === name);
    const cell = atPosition(best, position).find(({ detector }) => detector === name) ?? own[0];
    const rateMap: Load = [`the rates of ${name}`, () => loadRateMap(client, id, own)];
    const test: Load = [
      `the ROC curve of ${name}`,
      () => loadDetectionTest(client, sweep, limits, cell),
    ];
    return own.length > 1 ? [rateMap, test] : [test];
  });
  return section(`Detection tests at ${formatPosition(position)}`, loads);
}

/** For `.catch`: undefined where the API refuses an analysis for this sweep. */
export function unlessRefused(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
  return undefined;
}

function curveSection(
  client: Client,
  sweep: SweepItem,
  limits: LimitsDocument,
  points: ContrastPoint[] | undefined,
): Promise<Section> {
  if (!points) return section("Contrast curve", []);
  const load = async (): Promise<Figure> => {
    const raw = await client.getRawContrast(sweep.id).catch(unlessRefused);
    return contrastCurveFigure({ sweep, points }, limits, raw);
  };
  return section("Contrast curve", [["the contrast curve", load]]);
}

function mapsSection(client: Client, { id, spec }: SweepRef): Promise<Section> {
  const loads = spec.detectors.map(
    ({ name }): Load => [
      `the map of ${name}`,
      () => client.getMap(id, name).then(sensitivityMapFigure),
    ],
  );
  return section("Across the dark hole", spec.companions.length > 1 ? loads : []);
}

function framesSection(client: Client, { id }: SweepRef): Promise<Section> {
  return section("Frames and regime", [
    ["example frames", () => client.getFrames(id).then(exampleFramesFigure)],
    ["the response check", () => client.getResponseCheck(id).then(responseCheckFigure)],
    ["the regime", () => client.getRegime(id).then(regimeFigure)],
  ]);
}

function basesSection(
  client: Client,
  { id, spec }: SweepRef,
  { best }: LimitsDocument,
): Promise<Section> {
  const bases = distinctBases(spec).filter((detector) => !isControl(detector));
  const loads = bases.map(
    ({ name }): Load => [
      `the singular values of ${name}`,
      () => loadSpectrum(client, { id, spec }, name),
    ],
  );
  const others = bases.length > 0 ? comparableBases(spec, bases[0]) : [];
  if (others.length > 0) {
    const cutoff = tellingCutoff(bases[0], best);
    const [first, ...rest] = [bases[0], ...others].map(({ name }) => ({ detector: name, cutoff }));
    loads.push(["principal angles", () => loadAngles(client, { id, spec }, first, rest)]);
  }
  return section("Responses", loads);
}

/**
 * Every figure of a sweep's report. Workers compute some of them, which takes seconds. A sweep
 * of several positions has a `curve`, whose section is the first.
 */
export async function loadSections(
  client: Client,
  sweep: SweepItem,
  limits: LimitsDocument,
  curve: ContrastPoint[] | undefined,
): Promise<Section[]> {
  const marked = (plain: Section): Section =>
    limits.final ? plain : { ...plain, figures: plain.figures.map(asProvisional) };
  const sections = await Promise.all([
    curveSection(client, sweep, limits, curve).then(marked),
    mapsSection(client, sweep).then(marked),
    marked(limitsSection(sweep, limits)),
    detectionSection(client, sweep, limits).then(marked),
    framesSection(client, sweep),
    basesSection(client, sweep, limits),
  ]);
  return sections.filter(({ figures, notes }) => figures.length + notes.length > 0);
}
