import type { Client } from "@fluxfloor/client";
import { toCsv } from "../csv.ts";
import { describeDetector } from "../describe-kind.ts";
import { distinctStems } from "../file-names.ts";
import { markup } from "../markup.ts";
import { figureFiles } from "../report/build-report.ts";
import { jsonFile, type ReportFile, textFile } from "../report/files.ts";
import { factsMarkup, figureMarkup, pageHtml, paragraphs, tableMarkup } from "../report/html.ts";
import { observedCurveFigure, searchFigures, searchStem } from "./figures.ts";
import {
  candidateData,
  candidateText,
  describeFindings,
  fileText,
  frameData,
  leadingSearches,
  observationFacts,
  observationRunFacts,
  observedLimitData,
  searchName,
} from "./findings.ts";

/** Every file of a completed observation's report. */
export async function buildObservationReport(
  client: Client,
  id: string,
  document: Document,
): Promise<ReportFile[]> {
  const findings = await client.getFindings(id);
  const [observation, manifest, searches] = await Promise.all([
    client.getObservation(id),
    client.getObservationManifest(id),
    Promise.all(
      leadingSearches(findings).map(async (search) => ({
        maps: await client.getObservationMaps(id, search),
        fits: await client.getObservationFits(id, search),
      })),
    ),
  ]);
  const curve = observedCurveFigure(observation, findings);
  const figures = searches.map(({ maps }) => searchFigures(observation, findings, maps));
  const sections = searches.map(
    ({ maps }, i) => markup`<h2>Candidates of ${searchName(maps)}</h2>
${tableMarkup(candidateText(findings, maps))}
${figures[i].map((figure) => figureMarkup(figure, document))}`,
  );
  const body = markup`${factsMarkup(observationFacts(observation, findings))}
<h2>The answer</h2>
<p class="answer">${describeFindings(findings)}</p>
${paragraphs(
  "warning",
  findings.warnings.map(({ message }) => message),
)}
${sections}
<h2>Limits</h2>
${figureMarkup(curve, document)}
${
  findings.frames
    ? markup`<h2>Frames</h2>
${tableMarkup(fileText(findings))}`
    : ""
}
<h2>Detectors</h2>
${factsMarkup(observation.spec.detectors.map((each) => [each.name, describeDetector(each)]))}
<h2>The run</h2>
${factsMarkup(observationRunFacts(observation))}`;
  const stems = distinctStems(searches.map(({ maps }) => searchStem("maps", maps)));
  const title = observation.name ?? `Observation ${observation.id}`;
  return [
    textFile("report.html", pageHtml(title, body, manifest, "detect")),
    jsonFile("manifest.json", manifest, 2),
    jsonFile("results.json", findings, 2),
    textFile("candidates.csv", toCsv(candidateData(findings))),
    textFile("limits.csv", toCsv(observedLimitData(findings))),
    ...(findings.frames ? [textFile("frames.csv", toCsv(frameData(findings)))] : []),
    ...searches.map(({ fits }, i) => ({ name: `${stems[i]}.fits`, bytes: fits })),
    ...figureFiles([...figures.flat(), curve], document),
  ];
}
