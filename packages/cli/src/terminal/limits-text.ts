import type {
  Budget,
  ContrastPoint,
  Limit,
  LimitsDocument,
  SweepDocument,
} from "@fluxfloor/contracts";
import {
  type Answer,
  answersOf,
  describeAnswer,
  gainText,
  notesOn,
} from "@fluxfloor/report/answer";
import { assumptionText, describeAssumptions } from "@fluxfloor/report/assumptions";
import { budgetedDetectors } from "@fluxfloor/report/budget";
import { describePrecision } from "@fluxfloor/report/effort";
import { digitsOf, formatDeltaMag } from "@fluxfloor/report/numbers";
import { describeQuestion } from "@fluxfloor/report/question";
import { NOT_HELD_OUT, type Quoted, quoted } from "@fluxfloor/report/quoted";
import { budgetTables } from "./budget-text.ts";
import { CELL_COLUMNS, fluxText } from "./cells.ts";
import { curveTables } from "./curve-text.ts";
import { type Column, formatTable, wrap } from "./table.ts";

const MOST_ROWS = 100;
/** Under a contrast curve, more rows than this would push it out of view. */
const MOST_ROWS_UNDER_CURVE = 24;

const REASONS: Record<NonNullable<Limit["reason"]>, string> = {
  "not-reached": "no flux ratio meets the target",
  "below-grid": "below the faintest flux ratio tried",
  "above-grid": "above the brightest flux ratio tried",
  "too-few-datasets": "too few datasets",
  "no-noise": "no noise",
};

function limitText(limit: Limit | Quoted): string {
  return fluxText(limit.fluxRatio, digitsOf(limit));
}

function intervalText(limit: Limit | Quoted): string {
  if (limit.fluxRatio === null) return "";
  return [limit.low, limit.high]
    .map((end) => (end === null ? "open" : fluxText(end, digitsOf(limit))))
    .join(" to ");
}

function noteText({ reason, pastRank }: Limit, ...others: (string | false | undefined)[]): string {
  return [...others, reason && REASONS[reason], pastRank && "past the rank"]
    .filter(Boolean)
    .join("; ");
}

const QUOTED_COLUMNS: Column<Limit>[] = [
  { title: "5σ", text: ({ fiveSigma }) => (fiveSigma ? fluxText(fiveSigma) : ""), align: "right" },
  { title: "assumes", text: assumptionText },
];

const LIMIT_COLUMNS: Column<Limit>[] = [
  ...CELL_COLUMNS,
  { title: "limit", text: limitText, align: "right" },
  { title: "95% interval", text: intervalText },
  ...QUOTED_COLUMNS,
  { title: "note", text: (limit) => noteText(limit) },
];

const ANSWER_COLUMNS: Column<Answer>[] = [
  ...CELL_COLUMNS.slice(0, -1),
  { title: "held-out", text: (answer) => limitText(quoted(answer)), align: "right" },
  { title: "95% interval", text: (answer) => intervalText(quoted(answer)) },
  { title: "Δmag", text: (answer) => formatDeltaMag(quoted(answer).fluxRatio), align: "right" },
  ...QUOTED_COLUMNS,
  { title: "gain", text: gainText },
  ...CELL_COLUMNS.slice(-1),
  {
    title: "note",
    text: (answer) =>
      noteText(answer, quoted(answer).biased && NOT_HELD_OUT, answer.psfShifted && "PSF shifted"),
  },
];

function heading(sweep: SweepDocument, { datasets }: LimitsDocument): string {
  const { name, framesPerDataset, seed } = sweep.spec;
  const precision = describePrecision(sweep);
  return [
    `Sweep ${sweep.id}${name ? ` (${name})` : ""}`,
    `${datasets} datasets of ${sweep.derived.visit?.frames ?? framesPerDataset} frames, seed ${seed}${precision ? `, precision ${precision}` : ""}`,
  ].join("\n");
}

export interface Results {
  sweep: SweepDocument;
  limits: LimitsDocument;
  /** Where the sweep has several positions. */
  curve?: ContrastPoint[];
  /** Of a visit with one position. */
  budget?: Budget;
}

/** The question, the tables that fit a few screens, and the answer in words, which stays in view. */
export function limitsText(
  { sweep, limits: document, curve, budget }: Results,
  all = false,
): string {
  const { limits, best } = document;
  const answers = answersOf(sweep.spec, best);
  const sections = [heading(sweep, document), wrap(describeQuestion(sweep))];
  if (curve) {
    const medians = curve.some(({ angles }) => angles > 1) ? ", medians over angle" : "";
    sections.push(
      `Contrast curve: held-out flux ratios${medians}\n${curveTables(curve).join("\n\n")}`,
    );
    const assumed = describeAssumptions(curve);
    if (assumed) sections.push(wrap(assumed));
  }
  const fits = (rows: Limit[]): boolean =>
    all || rows.length <= (curve ? MOST_ROWS_UNDER_CURVE : MOST_ROWS);
  const showsBest = !curve || fits(best);
  if (showsBest) sections.push(`Best limits\n${formatTable(answers, ANSWER_COLUMNS)}`);
  const notes = notesOn(showsBest ? answers : answers.map((answer) => ({ ...answer, gain: null })));
  if (notes.length > 0) sections.push(notes.map(wrap).join("\n"));
  if (!fits(limits)) {
    sections.push(`For all ${limits.length} limits, run: fluxfloor sweep show ${sweep.id} --all`);
  } else if (limits.length > best.length) {
    sections.push(`Every cutoff\n${formatTable(limits, LIMIT_COLUMNS)}`);
  }
  if (budget) sections.push(budgetTables(sweep, budget, best));
  else if (budgetedDetectors(sweep.spec).length > 0) {
    sections.push(`For what the limits are made of, run: fluxfloor sweep budget ${sweep.id}`);
  }
  return [...sections, wrap(describeAnswer(sweep.spec, best, curve))].join("\n\n");
}
