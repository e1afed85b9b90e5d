// An observation's findings as words and tables, for the terminal, the page and the report.
import {
  type Candidate,
  deltaMagOf,
  type Findings,
  type ObservationDocument,
  type ObservedLimit,
  parseReference,
} from "@fluxfloor/contracts";
import { type Table, tableOf } from "../csv.ts";
import { formatCount, formatFlux, formatNumber, formatPercent, formatTime } from "../numbers.ts";

export type DetectorCutoff = Pick<Candidate, "detector" | "cutoff">;

/** The `searchPValue` below which a candidate is called significant. */
export const SIGNIFICANT = 0.05;
/** How many candidates of one detector are marked and tabulated. */
export const SHOWN_CANDIDATES = 10;

export function searchName({ detector, cutoff }: DetectorCutoff): string {
  return cutoff === null ? detector : `${detector} at cutoff ${cutoff}`;
}

export function ofSearch<T extends DetectorCutoff>(
  items: T[],
  { detector, cutoff }: DetectorCutoff,
): T[] {
  return items.filter((item) => item.detector === detector && item.cutoff === cutoff);
}

/** Every detector and cutoff that has a result. */
export function searchesOf({ limits, candidates }: Findings): DetectorCutoff[] {
  const all = [...limits, ...candidates].map(({ detector, cutoff }) => ({ detector, cutoff }));
  return [...new Map(all.map((search) => [JSON.stringify(search), search])).values()];
}

/** Each detector, at the cutoff whose limits are deepest in the geometric mean. */
export function leadingSearches(findings: Findings): DetectorCutoff[] {
  const depth = (search: DetectorCutoff): number => {
    const limits = ofSearch(findings.limits, search);
    return limits.reduce((sum, { fluxRatio }) => sum + Math.log(fluxRatio), 0) / limits.length;
  };
  const leaders = new Map<string, DetectorCutoff>();
  for (const search of searchesOf(findings)) {
    const leader = leaders.get(search.detector);
    if (!leader || depth(search) < depth(leader)) leaders.set(search.detector, search);
  }
  return [...leaders.values()];
}

function withDeltaMag<T extends Candidate | ObservedLimit>(
  row: T,
): T & { deltaMag: number | null } {
  return { ...row, deltaMag: row.fluxRatio > 0 ? deltaMagOf(row.fluxRatio) : null };
}

export function candidateData({ candidates }: Pick<Findings, "candidates">): Table {
  return tableOf(candidates.map(withDeltaMag), [
    "detector",
    "cutoff",
    "separation",
    "separationMas",
    "angleDeg",
    "row",
    "column",
    "fluxRatio",
    "fluxRatioError",
    "deltaMag",
    "snr",
    "pValue",
    "searchPValue",
    "known",
  ]);
}

export function observedLimitData({ limits }: Pick<Findings, "limits">): Table {
  const columns = [
    "detector",
    "cutoff",
    "separation",
    "separationMas",
    "fluxRatio",
    "deltaMag",
  ] as const;
  return tableOf(limits.map(withDeltaMag), columns);
}

function separationText({ separation, separationMas }: Candidate): string {
  const own = `${separation.toFixed(2)} λ/D`;
  return separationMas === undefined ? own : `${formatNumber(separationMas, 3)} mas (${own})`;
}

/** The best candidates of one detector and cutoff, numbered as on its map. */
export function candidateText(findings: Findings, search: DetectorCutoff): Table {
  const rows = ofSearch(findings.candidates, search)
    .slice(0, SHOWN_CANDIDATES)
    .map((candidate, i) => [
      `${i + 1}${candidate.known ? " (known)" : ""}`,
      separationText(candidate),
      `${candidate.angleDeg.toFixed(1)}°`,
      `${formatFlux(candidate.fluxRatio, 3)} ± ${formatFlux(candidate.fluxRatioError)}`,
      candidate.snr.toFixed(1),
      formatNumber(candidate.pValue, 2),
      formatNumber(candidate.searchPValue, 2),
    ]);
  const columns = [
    "Candidate",
    "Separation",
    "Angle",
    "Flux ratio",
    "S/N",
    "p-value",
    "Search p-value",
  ];
  return { columns, rows };
}

export function describeCandidate(candidate: Candidate): string {
  const { fluxRatio, angleDeg, snr } = candidate;
  return `${formatFlux(fluxRatio)} at ${separationText(candidate)}, ${angleDeg.toFixed(0)}°, with S/N ${snr.toFixed(1)}`;
}

/** The answer in a sentence or two. */
export function describeFindings({ candidates }: Findings): string {
  const [best] = candidates;
  const level = `a search p-value below ${SIGNIFICANT}`;
  if (!(best?.searchPValue < SIGNIFICANT)) return `No candidate has ${level}.`;
  const count = ofSearch(candidates, best).filter((each) => each.searchPValue < SIGNIFICANT).length;
  const [verb, lead] =
    count > 1 ? ["candidates have", "The most significant"] : ["candidate has", "It"];
  return `With ${searchName(best)}, ${count} ${verb} ${level}. ${lead} is ${describeCandidate(best)}.`;
}

export function describeLimits(
  { spec: { target } }: ObservationDocument,
  findings: Findings,
): string {
  const limit = `A limit is the faintest flux ratio found ${formatPercent(target.tpr)} of the time, at ${formatPercent(target.fpr)} false alarms in one place: the median round its ring.`;
  const hasChoice = searchesOf(findings).length > leadingSearches(findings).length;
  const choice =
    " Each detector is at its deepest cutoff, chosen on these same frames, which flatters it a little.";
  const inflated = findings.candidates.some(
    ({ known, searchPValue }) => !known && searchPValue < SIGNIFICANT,
  );
  const sources = " A source raises the limits at its separation until it is listed under known.";
  return limit + (hasChoice ? choice : "") + (inflated ? sources : "");
}

export function describeFrames({
  frames: { rolls, references },
  spec,
}: ObservationDocument): string {
  const roll =
    spec.rollDeg === undefined ? "" : ` in two rolls ${formatNumber(spec.rollDeg, 5)}° apart`;
  const others = references > 0 ? `, and ${formatCount(references)} of a reference star` : "";
  return `${rolls.map(formatCount).join(" + ")}${roll}${others}`;
}

function instrumentText(
  { spec: { instrument } }: ObservationDocument,
  findings?: Findings,
): string {
  if (typeof instrument === "string") return parseReference(instrument).name;
  const { center, darkHole } = instrument;
  const at = ([row, column]: number[]): string => `row ${row}, column ${column}`;
  const psf = findings?.psfCenter ? `, whose centre was taken at ${at(findings.psfCenter)}` : "";
  return `one PSF${psf}; the star at ${at(center)}; ${darkHole.innerLambdaD} to ${darkHole.outerLambdaD} λ/D`;
}

/** What was searched, as labelled lines. */
export function observationFacts(
  observation: ObservationDocument,
  findings?: Findings,
): [string, string][] {
  const { starPeak, highPassLambdaD } = observation.spec;
  return [
    ["Frames", describeFrames(observation)],
    ["Instrument", instrumentText(observation, findings)],
    [
      "Star's peak",
      starPeak
        ? `${formatNumber(starPeak, 6)} a frame`
        : "1: the frames are taken to be in contrast",
    ],
    ["High pass", highPassLambdaD ? `σ = ${highPassLambdaD} λ/D` : "none"],
  ];
}

/** What computed it. */
export function observationRunFacts({
  id,
  createdAt,
  provenance,
}: ObservationDocument): [string, string][] {
  const code =
    provenance && `fluxfloor ${provenance.version}, numerical code ${provenance.numericalVersion}`;
  return [
    ["Submitted", formatTime(createdAt)],
    ["Version", code ?? "–"],
    ["BLAS", provenance?.blas.join("; ") ?? "–"],
    ["Observation id", id],
  ];
}
