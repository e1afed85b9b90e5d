import { parseReference, quoted, type SweepItem } from "@fluxfloor/contracts";
import { assumptionText } from "@fluxfloor/report/assumptions";
import { budgetedDetectors } from "@fluxfloor/report/budget";
import { describeEstimate, describePrecision } from "@fluxfloor/report/effort";
import { NOT_HELD_OUT } from "@fluxfloor/report/quoted";
import { withSession } from "../session.ts";
import { fluxText } from "../terminal/cells.ts";
import { limitsText } from "../terminal/limits-text.ts";
import { print } from "../terminal/table.ts";
import { type Commands, commandsOf, type Kind, type ListFlags, printNewest } from "./life.ts";

function bestText({ bestLimit }: SweepItem): string {
  if (!bestLimit) return "";
  const { fluxRatio, biased } = quoted(bestLimit);
  return fluxText(fluxRatio) + (biased ? `, ${NOT_HELD_OUT}` : "");
}

export const SWEEP: Kind<"sweep"> = {
  name: "sweep",
  columns: [
    { title: "instrument", text: ({ instrument }) => parseReference(instrument).name },
    { title: "status", text: ({ status }) => status },
    { title: "datasets", text: ({ progress }) => String(progress.datasetsDone), align: "right" },
    { title: "submitted", text: ({ createdAt }) => createdAt },
    { title: "best limit", text: bestText },
    { title: "assumes", text: ({ bestLimit }) => assumptionText(bestLimit ?? {}) },
  ],
  estimate: (sweep) =>
    [describeEstimate(sweep), describePrecision(sweep)].filter(Boolean).join(", "),
  step: ({ progress: { datasetsDone, datasetsTotal, etaSeconds } }) => ({
    fraction: datasetsDone / datasetsTotal,
    detail: `${datasetsDone}/${datasetsTotal} datasets`,
    etaSeconds,
  }),
  async print(client, sweep, flags) {
    if (sweep.status !== "completed") return null;
    const limits = await client.getLimits(sweep.id);
    const hasCurve = sweep.spec.companions.length > 1 && !flags.json;
    const curve = hasCurve ? await client.getContrastCurve(sweep.id) : undefined;
    const hasBudget = !hasCurve && !flags.json && budgetedDetectors(sweep.spec).length > 0;
    const budget = hasBudget ? await client.getBudget(sweep.id) : undefined;
    print(limits, flags, () => limitsText({ sweep, limits, curve, budget }, flags.all));
    return sweep.warnings;
  },
  report: "buildReport",
};

function list(flags: ListFlags & { study?: string }): Promise<void> {
  return withSession(flags, async ({ client }) => {
    const study = flags.study && (await client.getStudy(flags.study)).id;
    await printNewest(SWEEP, client, flags, study);
    if (study || flags.json || (await client.listStudies({ limit: 1 })).items.length === 0) return;
    console.error("Studies have their own sweeps: see fluxfloor study list, and --study ID here.");
  });
}

export const commands: Commands = { ...commandsOf(SWEEP), list };
