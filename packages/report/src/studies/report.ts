import type { Client } from "@fluxfloor/client";
import {
  FluxfloorError,
  isFinished,
  parseReference,
  type StudyDocument,
} from "@fluxfloor/contracts";
import { toCsv } from "../csv.ts";
import { markup } from "../markup.ts";
import { formatCount, formatDuration, formatTime } from "../numbers.ts";
import { figureFiles } from "../report/build-report.ts";
import { jsonFile, type ReportFile, textFile } from "../report/files.ts";
import { factsMarkup, figureMarkup, pageHtml, paragraphs, tableMarkup } from "../report/html.ts";
import { studyFigures } from "./figures.ts";
import { studyData, studyNote, studyText } from "./table.ts";
import { companionsOf, describeStudy } from "./words.ts";

const MOST_COMPANIONS = 3;
const MOST_ROWS = 2000;

/** What computed a study, as labelled lines. */
export function studyFacts(study: StudyDocument): [label: string, text: string][] {
  const { id, spec, pins, provenance, progress, estimate, createdAt, finishedAt } = study;
  const pinned = Object.entries({ ...pins.instruments, ...pins.series });
  const seconds = finishedAt && (Date.parse(finishedAt) - Date.parse(createdAt)) / 1000;
  const facts: [string, string][] = [
    ...pinned.map(([text, digest]): [string, string] => [
      `Digest of ${parseReference(text).name}`,
      digest,
    ]),
    ["Seed", String(spec.sweep.seed ?? "")],
    ["Sweeps", formatCount(progress.sweepsDone)],
    ["Estimate", `${estimate.sweeps} sweeps, ${formatDuration(estimate.coreSeconds)} of one core`],
    ["Submitted", formatTime(createdAt)],
    ["Time", seconds ? formatDuration(seconds) : ""],
    ["Version", `fluxfloor ${provenance.version}, numerical code ${provenance.numericalVersion}`],
    ["BLAS", provenance.blas.join("; ")],
    ["Study id", id],
  ];
  return facts.filter(([, text]) => text !== "");
}

/** Every file of a finished study's report. `document` is the browser's, or linkedom's in Node. */
export async function buildStudyReport(
  client: Client,
  id: string,
  document: Document,
): Promise<ReportFile[]> {
  const study = await client.getStudy(id);
  const { spec, status, error } = study;
  if (!isFinished(status)) {
    const cause = `The study is still ${status}. Ask for its report when it has finished.`;
    throw new FluxfloorError("conflict", cause);
  }
  const [results, manifest] = await Promise.all([
    client.getStudyResults(id),
    client.getStudyManifest(id),
  ]);
  const companions = companionsOf(results.items);
  const hasMany = companions.length > MOST_COMPANIONS;
  const shown = hasMany
    ? [0, companions.length >> 1, companions.length - 1].map((at) => companions[at])
    : companions;
  const figures = studyFigures(spec, results, shown).map((figure) =>
    results.final ? figure : { ...figure, title: `Incomplete: ${figure.title}` },
  );
  const warnings = [
    ...(results.final
      ? []
      : [`The study is ${status}, so rows are missing. ${error?.message ?? ""}`]),
    ...study.warnings.map(({ message }) => message),
  ];
  const notes = [
    studyNote(spec, results.items),
    ...(hasMany ? [`${shown.length} of the ${companions.length} positions are drawn alone.`] : []),
    ...(results.items.length > MOST_ROWS ? ["results.csv has the rest of the rows."] : []),
  ];
  const body = markup`<p class="question">${describeStudy(spec)}</p>
${paragraphs("warning", warnings)}${figures.map((figure) => figureMarkup(figure, document))}
<h2>Every row</h2>
${tableMarkup(studyText(spec, results.items.slice(0, MOST_ROWS)))}
${paragraphs("note", [notes.join(" ")])}
<h2>The sweep</h2>
${factsMarkup(Object.entries(spec.sweep).map(([field, value]) => [field, JSON.stringify(value, null, 1).replaceAll('"', "")]))}
<h2>The run</h2>
${factsMarkup(studyFacts(study))}`;
  return [
    textFile("report.html", pageHtml(study.name ?? `Study ${id}`, body, manifest)),
    jsonFile("manifest.json", manifest, 2),
    jsonFile("results.json", results, 2),
    textFile("results.csv", toCsv(studyData(spec, results))),
    ...figureFiles(figures, document),
  ];
}
