import type { Best, Limit, LimitsDocument, Spec } from "@fluxfloor/contracts";
import { atPosition, isPlainRaw, LIMIT_COLUMNS, rawLimitFor } from "./cells.ts";
import { type Table, tableOf } from "./csv.ts";
import {
  formatFlux,
  formatGain,
  formatInterval,
  formatLimit,
  formatNumber,
  formatPosition,
} from "./numbers.ts";

/** A detector's best limit at one position, and what it gains over raw intensities there. */
export interface Answer extends Best {
  rawDetector: string | null;
  gain: number | null;
  heldOutGain: number | null;
}

function gainOver(raw: Limit | undefined, fluxRatio: number | null): number | null {
  return raw?.fluxRatio && fluxRatio ? raw.fluxRatio / fluxRatio : null;
}

export function answersOf(spec: Spec, best: Best[]): Answer[] {
  const detectors = new Map(spec.detectors.map((detector) => [detector.name, detector]));
  const raws = best.filter((limit) => detectors.get(limit.detector)?.kind === "raw");
  return best.map((limit) => {
    const detector = detectors.get(limit.detector);
    const compared = detector && !isPlainRaw(detector);
    const raw = compared ? rawLimitFor(spec, detector, atPosition(raws, limit)) : undefined;
    return {
      ...limit,
      rawDetector: raw?.detector ?? null,
      gain: gainOver(raw, limit.fluxRatio),
      heldOutGain: gainOver(raw, limit.heldOutFluxRatio),
    };
  });
}

/** The answers with every digit. Each row says what it rests on, as a saved table has no notice. */
export function answerData(spec: Spec, { best, datasets, final }: LimitsDocument): Table {
  const rows = answersOf(spec, best).map((answer) => ({ ...answer, datasets, final }));
  const gains = ["heldOutFluxRatio", "rawDetector", "gain", "heldOutGain"] as const;
  return tableOf(rows, [...LIMIT_COLUMNS, ...gains, "datasets", "final"]);
}

function heldOutText({ heldOutFluxRatio, heldOutGain }: Answer): string {
  return formatFlux(heldOutFluxRatio) + (heldOutGain ? ` (${formatGain(heldOutGain)})` : "");
}

/** The answers as people read them. */
export function answerText(answers: Answer[], { positions }: { positions: boolean }): Table {
  return {
    columns: [
      "Detector",
      ...(positions ? ["Position"] : []),
      "Best limit",
      "95% interval",
      "Gain over raw",
      "Cutoff",
      "Held-out limit (gain)",
    ],
    rows: answers.map((answer) => [
      answer.detector,
      ...(positions ? [formatPosition(answer)] : []),
      formatLimit(answer),
      formatInterval(answer),
      formatGain(answer.gain) + (answer.gain ? ` over ${answer.rawDetector}` : ""),
      `${answer.cutoff ?? "–"}${answer.pastRank ? ", past the rank" : ""}`,
      heldOutText(answer),
    ]),
  };
}

export function describeTarget({ target }: Spec): string {
  const [found, alarms] = [target.tpr, target.fpr].map((rate) => formatNumber(100 * rate, 6));
  return `The faintest companion, as a flux ratio to its star, that is found ${found}% of the time at ${alarms}% false alarms.`;
}

export const HELD_OUT_NOTE =
  "The lowest of many noisy limits is biased low. The held-out limit has its cutoff chosen on one half of the datasets and is measured on the other, so it is the one to quote.";
