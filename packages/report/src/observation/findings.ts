// An observation's findings as words and tables, for the terminal, the page and the report.
import {
  type Candidate,
  deltaMagOf,
  type Findings,
  type ObservationDocument,
  type ObservedLimit,
  parseReference,
  type SearchedFrame,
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
    "positionAngleDeg",
    "positionAngleDegError",
    "separationError",
    "separationMasError",
    "angleDegError",
    "subtracted",
    "extended",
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
    "klipShare",
  ] as const;
  return tableOf(limits.map(withDeltaMag), columns);
}

/** A value to the last digit that its error leaves some meaning, with that error where it has one. */
function withError(value: number, error: number | null | undefined, decimals: number): string {
  if (!error) return value.toFixed(decimals);
  const digits = Math.min(decimals + 2, Math.max(0, Math.ceil(-Math.log10(error / 2))));
  return `${value.toFixed(digits)} ± ${Math.max(error, 10 ** -digits).toFixed(digits)}`;
}

function hasNorth({ positionAngleDeg }: Candidate): boolean {
  return typeof positionAngleDeg === "number";
}

/** In mas where the scale is known, and otherwise in λ/D. */
export function separationText(candidate: Candidate): string {
  const { separation, separationError, separationMas, separationMasError } = candidate;
  return separationMas === undefined
    ? withError(separation, separationError, 2)
    : withError(separationMas, separationMasError, 0);
}

/** The position angle where north is known, and otherwise the angle in the first frame. */
export function angleText({ positionAngleDeg, angleDeg, angleDegError }: Candidate): string {
  return `${withError(positionAngleDeg ?? angleDeg, angleDegError, 1)}°`;
}

export function notesOf({ known, subtracted, extended }: Candidate): string {
  return [known && "known", subtracted && "subtracted", extended && "extended"]
    .filter(Boolean)
    .join(", ");
}

function placeText(candidate: Candidate): string {
  const unit =
    candidate.separationMas === undefined ? "λ/D" : `mas (${candidate.separation.toFixed(2)} λ/D)`;
  return `${separationText(candidate)} ${unit}`;
}

/** The best candidates of one detector and cutoff, numbered as on its map. */
export function candidateText(findings: Findings, search: DetectorCutoff): Table {
  const rows = ofSearch(findings.candidates, search)
    .slice(0, SHOWN_CANDIDATES)
    .map((candidate, i) => [
      `${i + 1}${notesOf(candidate) && ` (${notesOf(candidate)})`}`,
      placeText(candidate),
      angleText(candidate),
      `${formatFlux(candidate.fluxRatio, 3)} ± ${formatFlux(candidate.fluxRatioError)}`,
      candidate.snr.toFixed(1),
      formatNumber(candidate.pValue, 2),
      formatNumber(candidate.searchPValue, 2),
    ]);
  const columns = [
    "Candidate",
    "Separation",
    findings.sky ? "Position angle" : "Angle",
    "Flux ratio",
    "S/N",
    "p-value",
    "Search p-value",
  ];
  return { columns, rows };
}

export function describeCandidate(candidate: Candidate): string {
  const { fluxRatio, separation, separationMas, angleDeg, positionAngleDeg, snr } = candidate;
  const own = `${separation.toFixed(2)} λ/D`;
  const place =
    separationMas === undefined ? own : `${formatNumber(separationMas, 3)} mas (${own})`;
  const angle = `${(positionAngleDeg ?? angleDeg).toFixed(0)}°${hasNorth(candidate) ? " east of north" : ""}`;
  return `${formatFlux(fluxRatio)} at ${place}, ${angle}, with S/N ${snr.toFixed(1)}`;
}

/** The answer in a sentence or two. */
export function describeFindings({ candidates }: Findings): string {
  const [best] = candidates;
  const level = `a search p-value below ${SIGNIFICANT}`;
  if (!(best?.searchPValue < SIGNIFICANT)) return `No candidate has ${level}.`;
  const significant = ofSearch(candidates, best).filter((each) => each.searchPValue < SIGNIFICANT);
  const count = significant.length;
  const [verb, lead] =
    count > 1 ? ["candidates have", "The most significant"] : ["candidate has", "It"];
  const knots = significant.filter(({ extended }) => extended).length;
  const extended =
    knots > 0
      ? ` Of the significant ones, ${knots} ${knots > 1 ? "are" : "is"} extended, as a disk's knots are.`
      : "";
  return `With ${searchName(best)}, ${count} ${verb} ${level}. ${lead} is ${describeCandidate(best)}.${extended}`;
}

export function describeLimits(
  { spec: { target } }: ObservationDocument,
  findings: Findings,
): string {
  const limit = `A limit is the faintest flux ratio found ${formatPercent(target.tpr)} of the time, at ${formatPercent(target.fpr)} false alarms in one place: the median round its ring.`;
  const hasChoice = searchesOf(findings).length > leadingSearches(findings).length;
  const choice =
    " Each detector is at its deepest cutoff, chosen on these same frames, which flatters it a little.";
  const { candidates, limits } = findings;
  const notes = [
    hasChoice && choice,
    candidates.some(({ subtracted }) => subtracted) &&
      " The limits are those of the frames with the sources subtracted.",
    candidates.some(
      ({ known, subtracted, searchPValue }) => !known && !subtracted && searchPValue < SIGNIFICANT,
    ) &&
      " A candidate that was not subtracted raises the limits at its separation until it is listed under known.",
    limits.some(({ klipShare }) => klipShare !== undefined) &&
      " KLIP's limits allow for the light that it takes from a companion, as measured by injection.",
  ];
  return limit + notes.filter(Boolean).join("");
}

export function describeFrames({
  frames: { rolls, references },
  spec,
}: ObservationDocument): string {
  const others = references > 0 ? `, and ${formatCount(references)} of a reference star` : "";
  if (rolls.length > 2) {
    return `${formatCount(rolls.reduce((a, b) => a + b))} in ${formatCount(rolls.length)} rolls${others}`;
  }
  const apart = typeof spec.rollDeg === "number" ? ` ${formatNumber(spec.rollDeg, 5)}° apart` : "";
  return `${rolls.map(formatCount).join(" + ")}${rolls.length === 2 ? ` in two rolls${apart}` : ""}${others}`;
}

export function frameData({ frames = [] }: Pick<Findings, "frames">): Table {
  const rows = frames.map(({ shift, ...frame }) => ({
    ...frame,
    rowShift: shift?.[0],
    columnShift: shift?.[1],
  }));
  return tableOf(rows, ["file", "index", "star", "rollDeg", "seconds", "rowShift", "columnShift"]);
}

/** What each file was taken for: a row for each of its stars. */
export function fileText({ frames = [] }: Findings): Table {
  const files = new Map<string, SearchedFrame[]>();
  for (const frame of frames) {
    const key = `${frame.star} ${frame.file}`;
    files
      .set(key, files.get(key) ?? [])
      .get(key)
      ?.push(frame);
  }
  const span = (values: (number | null)[], text: (value: number) => string): string => {
    const known = values.filter((value) => value !== null).sort((a, b) => a - b);
    return [...new Set([...known.slice(0, 1), ...known.slice(-1)].map(text))].join(" to ");
  };
  const rows = [...files.values()].map((own) => {
    const [{ file, star }] = own;
    const shifts = own.map(({ shift }) => shift && Math.hypot(...shift));
    return [
      file.replace(/^([0-9a-f]{12})[0-9a-f]{52}$/, "$1…"),
      star,
      formatCount(own.length),
      span(
        own.map(({ rollDeg }) => (star === "target" ? rollDeg : null)),
        (deg) => `${Number(deg.toFixed(2))}°`,
      ),
      span(
        own.map(({ seconds }) => seconds),
        (seconds) => formatNumber(seconds, 4),
      ),
      span(shifts, (pixels) => pixels.toFixed(2)),
    ];
  });
  return { columns: ["File", "Star", "Frames", "Roll", "Seconds a frame", "Shift (pixels)"], rows };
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
