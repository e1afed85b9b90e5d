import {
  type Best,
  type ContrastPoint,
  deltaMagOf,
  type LimitsDocument,
  type Spec,
} from "@fluxfloor/contracts";
import {
  ASSUMPTIONS_NOTE,
  assumptionPhrase,
  assumptionText,
  withAssumptions,
} from "./assumptions.ts";
import { atPosition, isPlainRaw, LIMIT_COLUMNS, lowest } from "./cells.ts";
import { type Table, tableOf } from "./csv.ts";
import {
  formatDeltaMag,
  formatFlux,
  formatGain,
  formatInterval,
  formatLimit,
  formatPosition,
  formatSeparation,
} from "./numbers.ts";
import { formatQuoted, quoted } from "./quoted.ts";

/** A detector's limit at one position, and what it gains over raw intensities there. */
export interface Answer extends Best {
  rawDetector: string | null;
  /** The sweep's best raw limit at this position ÷ the held-out limit. KLIP is not raw. */
  gain: number | null;
}

export function answersOf(spec: Spec, best: Best[]): Answer[] {
  const names = new Set(spec.detectors.filter(isPlainRaw).map(({ name }) => name));
  const raws = best.filter(({ detector, fluxRatio }) => names.has(detector) && fluxRatio);
  return best.map((limit) => {
    const raw = lowest(atPosition(raws, limit));
    const { heldOutFluxRatio } = limit;
    const gain = raw?.fluxRatio && heldOutFluxRatio ? raw.fluxRatio / heldOutFluxRatio : null;
    return { ...limit, rawDetector: raw?.detector ?? null, gain };
  });
}

/** The answers with every digit. Each row says what it rests on, as a saved table has no notice. */
export function answerData(spec: Spec, { best, datasets, final }: LimitsDocument): Table {
  const rows = answersOf(spec, best).map((answer) => ({
    ...answer,
    heldOutGain: answer.gain,
    heldOutDeltaMag: deltaMagOf(answer.heldOutFluxRatio),
    datasets,
    final,
  }));
  return tableOf(rows, [
    ...LIMIT_COLUMNS,
    ...(["heldOutFluxRatio", "rawDetector", "gain", "heldOutGain", "datasets", "final"] as const),
    ...(["heldOutLow", "heldOutHigh", "heldOutDeltaMag"] as const),
    ...(["separationMas", "deltaMag", "psfShifted", "fiveSigma", "assumes"] as const),
  ]);
}

/** Empty for the raw detector that the others are measured against. */
export function gainText({ detector, gain, rawDetector }: Answer): string {
  return gain === null || detector === rawDetector ? "" : `${formatGain(gain)} over ${rawDetector}`;
}

function withoutBlankColumns({ columns, rows }: Table): Table {
  const kept = [...columns.keys()].filter((at) => rows.some((row) => row[at] !== "–"));
  return {
    columns: kept.map((at) => columns[at]),
    rows: rows.map((row) => kept.map((at) => row[at])),
  };
}

/** The answers as people read them. */
export function answerText(answers: Answer[], { positions }: { positions: boolean }): Table {
  const isBest = (answer: Answer): boolean => {
    const here = atPosition(answers, answer);
    return here.length > 1 && deepest(here)[0] === answer;
  };
  const rowOf = (answer: Answer): string[] => {
    const limit = quoted(answer);
    return [
      answer.detector,
      positions ? formatPosition(answer) + (answer.psfShifted ? ", PSF shifted" : "") : "–",
      formatQuoted(limit),
      formatInterval(limit),
      formatDeltaMag(limit.fluxRatio),
      gainText(answer) || "–",
      formatFlux(answer.fiveSigma ?? null),
      assumptionText(answer) || "–",
      `${answer.cutoff ?? "–"}${answer.pastRank ? ", past the rank" : ""}`,
      answer.cutoff === null ? "–" : formatLimit(answer),
      isBest(answer) ? "★ best" : "–",
    ];
  };
  return withoutBlankColumns({
    columns: [
      ...[
        "Detector",
        "Position",
        "Held-out limit",
        "95% interval",
        "Δmag",
        "Gain",
        "5σ",
        "Assumes",
      ],
      ...["Best cutoff", "Limit at that cutoff", "Note"],
    ],
    rows: answers.map(rowOf),
  });
}

/** The points at each separation, outward. */
export function curveRows(points: ContrastPoint[]): ContrastPoint[][] {
  return [...new Set(points.map(({ separation }) => separation))]
    .sort((a, b) => a - b)
    .map((separation) => points.filter((point) => point.separation === separation));
}

/** The contrast curve as people read it: a row for each separation, a column for each detector. */
export function curveText(points: ContrastPoint[]): Table {
  const cellOf = (point: ContrastPoint): string => {
    const limit = quoted(point);
    if (limit.fluxRatio === null) return "no limit";
    const interval = limit.biased ? "" : ` (${formatInterval(limit)})`;
    const fiveSigma = point.fiveSigma ? `, 5σ ${formatFlux(point.fiveSigma)}` : "";
    return `${formatQuoted(limit)}${interval}, Δmag ${formatDeltaMag(limit.fluxRatio)}${fiveSigma}`;
  };
  const rows = curveRows(points);
  return {
    columns: ["Separation", ...rows[0].map(withAssumptions)],
    rows: rows.map((row) => [formatSeparation(row[0]), ...row.map(cellOf)]),
  };
}

/** The detector whose limits are the lowest over all the positions. */
function deepest<T extends Best | ContrastPoint>(limits: T[]): T[] {
  const depth = (own: T[]): number =>
    own.reduce((sum, limit) => sum + Math.log(quoted(limit).fluxRatio ?? 1), 0);
  return [...new Set(limits.map(({ detector }) => detector))]
    .map((name) => limits.filter(({ detector }) => detector === name))
    .reduce((a, b) => (depth(b) < depth(a) ? b : a))
    .filter((limit) => quoted(limit).fluxRatio !== null);
}

function reachOf(limit: Best | ContrastPoint): string {
  const { fluxRatio, biased } = quoted(limit);
  const caution = biased ? ", biased low" : "";
  return `${formatLimit(quoted(limit))} (Δmag ${formatDeltaMag(fluxRatio)}${caution}) at ${formatSeparation(limit)}`;
}

/** The result in a sentence or two. `curve` is for a sweep of several positions. */
export function describeAnswer(spec: Spec, best: Best[], curve?: ContrastPoint[]): string {
  const limits = deepest<Answer | ContrastPoint>(curve ?? answersOf(spec, best));
  if (limits.length === 0) return "No detector has a limit.";
  const [first] = limits;
  const ends = [...new Set([first, limits[limits.length - 1]])].map(reachOf).join(" and ");
  const who = spec.detectors.length > 1 ? "The best detector" : "The detector";
  const reach = `${who}, ${first.detector}, finds a companion down to a flux ratio of ${ends}.`;
  const given = assumptionPhrase(first);
  const gain =
    "gain" in first &&
    gainText(first) &&
    `That is ${formatGain(first.gain)} fainter than ${first.rawDetector} finds.`;
  return [reach, gain, given && `Its limit assumes ${given}.`].filter(Boolean).join(" ");
}

const HELD_OUT_NOTE =
  "The held-out limit is the one to quote. The lowest of many cutoffs' limits is partly luck, so its cutoff is chosen on one half of the datasets and it is measured on the other.";
const GAIN_NOTE =
  "Gain is the best raw limit ÷ the held-out limit. It is not the post-processing factor of EXOSIMS or pyEDITH: for that, take a visit's noise floor.";
const FIVE_SIGMA_NOTE =
  "5σ is five times the scatter of the flux ratio measured with no companion, as most papers quote it: such a companion is found half the time.";
const BIASED_NOTE =
  "A limit that is not held out is the best cutoff's, and is biased low. More datasets give a held-out one.";
const SHIFTED_NOTE =
  "Where the instrument has no PSF at a position, the nearest one was shifted there.";

/** What a reader of these answers needs to be told of their terms. */
export function notesOn(answers: Answer[]): string[] {
  const notes: [string, (answer: Answer) => unknown][] = [
    [HELD_OUT_NOTE, ({ cutoff }) => cutoff !== null],
    [BIASED_NOTE, (answer) => quoted(answer).biased],
    [GAIN_NOTE, gainText],
    [FIVE_SIGMA_NOTE, ({ fiveSigma }) => fiveSigma],
    [ASSUMPTIONS_NOTE, assumptionText],
    [SHIFTED_NOTE, ({ psfShifted }) => psfShifted],
  ];
  return notes.filter(([, applies]) => answers.some(applies)).map(([note]) => note);
}
