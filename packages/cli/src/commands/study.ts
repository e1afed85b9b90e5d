import { formatDuration } from "@fluxfloor/report/numbers";
import { studyResultsText } from "../terminal/study-text.ts";
import { print } from "../terminal/table.ts";
import { type Commands, commandsOf, type Kind } from "./life.ts";

export const STUDY: Kind<"study"> = {
  name: "study",
  columns: [
    { title: "varies", text: ({ spec }) => Object.keys(spec.vary).join(", ") },
    { title: "solves for", text: ({ spec }) => spec.solve?.for ?? "" },
    { title: "status", text: ({ status }) => status },
    { title: "sweeps", text: ({ progress }) => String(progress.sweepsDone), align: "right" },
    { title: "submitted", text: ({ createdAt }) => createdAt },
  ],
  estimate: ({ estimate: { sweeps, coreSeconds } }) =>
    `${sweeps} sweeps, ${formatDuration(coreSeconds)} of one core`,
  step: ({ spec, progress: { sweepsDone, sweepsTotal, etaSeconds } }) => ({
    fraction: sweepsDone / sweepsTotal,
    detail: `${sweepsDone} of ${spec.solve ? "about " : ""}${sweepsTotal} sweeps`,
    etaSeconds,
  }),
  async print(client, study, flags) {
    const results = await client.getStudyResults(study.id);
    if (results.items.length === 0) return null;
    print(results, flags, () => studyResultsText(study, results.items, flags.all));
    return study.warnings;
  },
  report: "buildStudyReport",
};

export const commands: Commands = commandsOf(STUDY);
