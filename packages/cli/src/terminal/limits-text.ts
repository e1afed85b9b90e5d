import {
  type Limit,
  type LimitsDocument,
  parseReference,
  type SweepDocument,
} from "@fluxfloor/contracts";
import { type Answer, answersOf } from "@fluxfloor/report/answer";
import { formatGain } from "@fluxfloor/report/numbers";
import { CELL_COLUMNS, fluxText } from "./cells.ts";
import { type Column, formatTable } from "./table.ts";

const MOST_ROWS = 100;

const REASONS: Record<NonNullable<Limit["reason"]>, string> = {
  "not-reached": "no flux ratio meets the target",
  "below-grid": "below the faintest flux ratio tried",
  "above-grid": "above the brightest flux ratio tried",
  "too-few-datasets": "too few datasets",
  "no-noise": "no noise",
};

function intervalText({ fluxRatio, low, high }: Limit): string {
  if (fluxRatio === null) return "";
  return [low, high].map((bound) => (bound === null ? "open" : fluxText(bound))).join(" to ");
}

const LIMIT_COLUMNS: Column<Limit>[] = [
  ...CELL_COLUMNS,
  { title: "limit", text: ({ fluxRatio }) => fluxText(fluxRatio), align: "right" },
  { title: "95% interval", text: intervalText },
];

const NOTE_COLUMN: Column<Limit> = {
  title: "note",
  text: ({ reason, pastRank }) =>
    [reason && REASONS[reason], pastRank && "past the rank"].filter(Boolean).join("; "),
};

/** The gain is the held-out limit's, since the best of many cutoffs is partly luck. */
const GAIN_COLUMN: Column<Answer> = {
  title: "gain",
  text: ({ heldOutGain, rawDetector }) =>
    heldOutGain === null ? "" : `${formatGain(heldOutGain)} over ${rawDetector}`,
};

function heading({ id, spec }: SweepDocument, { datasets }: LimitsDocument): string {
  const { name, instrument, framesPerDataset, seed, target } = spec;
  return [
    `Sweep ${id}${name ? ` (${name})` : ""} on ${parseReference(instrument).name}`,
    `${datasets} datasets of ${framesPerDataset} frames, seed ${seed}`,
    `A limit is the faintest flux ratio found with TPR ${target.tpr} at FPR ${target.fpr}.`,
  ].join("\n");
}

/** Every cutoff where that fits a few screens, then the answer, which stays in view. */
export function limitsText(sweep: SweepDocument, document: LimitsDocument, all = false): string {
  const { limits, best } = document;
  const sections = [heading(sweep, document)];
  const hasChoice = limits.length > best.length;
  if (hasChoice) {
    sections.push(
      all || limits.length <= MOST_ROWS
        ? `Every cutoff\n${formatTable(limits, [...LIMIT_COLUMNS, NOTE_COLUMN])}`
        : `For all ${limits.length} limits, run: fluxfloor sweep show ${sweep.id} --all`,
    );
  }
  const heldOut: Column<Answer> = {
    title: "held-out",
    text: ({ heldOutFluxRatio }) => (hasChoice ? fluxText(heldOutFluxRatio) : ""),
    align: "right",
  };
  const columns = [...LIMIT_COLUMNS, heldOut, GAIN_COLUMN, NOTE_COLUMN];
  sections.push(`Best limits\n${formatTable(answersOf(sweep.spec, best), columns)}`);
  if (hasChoice) {
    sections.push(
      "The held-out limit has its cutoff chosen on one half of the datasets and is measured on\n" +
        "the other. Quote that one: the best of many cutoffs is partly luck.",
    );
  }
  return sections.join("\n\n");
}
