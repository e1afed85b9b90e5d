// What a report has only of a visit: its timeline, noise budget and noise floors.
import type { Client } from "@fluxfloor/client";
import type { Best, SweepItem } from "@fluxfloor/contracts";
import { atPosition, detectorNames } from "../cells.ts";
import { distinctStems, fileStem } from "../file-names.ts";
import { formatPosition } from "../numbers.ts";
import {
  bestBudgets,
  budgetedDetectors,
  budgetNote,
  budgetText,
  NO_BUDGET,
} from "../visit/budget.ts";
import { budgetFigure } from "../visit/budget-figure.ts";
import {
  describeNoiseFloor,
  hasFits,
  NOISE_FLOOR_NOTE,
  noiseFloorText,
} from "../visit/noise-floor.ts";
import { timelineFigure } from "../visit/timeline.ts";
import type { ReportFile } from "./files.ts";
import { type Section, shownPositions } from "./sections.ts";

interface Part {
  sections: Section[];
  files: ReportFile[];
}

async function budgetPart(client: Client, sweep: SweepItem, best: Best[]): Promise<Part> {
  const { id, spec } = sweep;
  const budgets = bestBudgets((await client.getBudget(id)).items, best);
  const shown = shownPositions(sweep).map((at) => ({ at, items: atPosition(budgets, at) }));
  const section: Section = {
    heading: "Noise budget",
    notes: [budgetNote(spec, budgets, best)],
    tables: shown.map(({ at, items }) => ({
      title: `At ${formatPosition(at)}`,
      table: budgetText(items),
      notes: [],
    })),
    figures: shown.map(({ at, items }) => budgetFigure(items, detectorNames(spec), at)),
  };
  const bytes = await client.getCsv(id, "budget");
  return { sections: [section], files: [{ name: "budget.csv", bytes }] };
}

async function floorPart(client: Client, id: string, detectors: string[]): Promise<Part> {
  const stems = distinctStems(detectors.map((name) => fileStem("noise-floor", name)));
  const [tables, files]: [Section["tables"] & {}, ReportFile[]] = [[], []];
  for (const [index, detector] of detectors.entries()) {
    const floor = await client.getNoiseFloor(id, detector);
    const notes = [describeNoiseFloor(floor), ...floor.warnings.map(({ message }) => message)];
    tables.push({ title: detector, table: noiseFloorText(floor), notes });
    const csv = await client.getCsv(id, "noise-floor", { detector });
    files.push({ name: `${stems[index]}.csv`, bytes: csv });
    if (!hasFits(floor)) continue;
    files.push({
      name: `${stems[index]}.fits`,
      bytes: await client.getNoiseFloorFits(id, detector),
    });
  }
  const heading = "Noise floor for yield codes";
  return { sections: [{ heading, notes: [NOISE_FLOOR_NOTE], tables, figures: [] }], files };
}

/** Empty for a sweep without a visit. */
export async function loadVisit(client: Client, sweep: SweepItem, best: Best[]): Promise<Part> {
  const { visit } = sweep.derived;
  if (!visit) return { sections: [], files: [] };
  const detectors = budgetedDetectors(sweep.spec);
  const hasBudget = detectors.length > 0;
  const parts = hasBudget
    ? [await budgetPart(client, sweep, best), await floorPart(client, sweep.id, detectors)]
    : [];
  const notes = hasBudget ? [] : [NO_BUDGET];
  return {
    sections: [
      { heading: "The visit", figures: [timelineFigure(visit)], notes },
      ...parts.flatMap(({ sections }) => sections),
    ],
    files: parts.flatMap(({ files }) => files),
  };
}
