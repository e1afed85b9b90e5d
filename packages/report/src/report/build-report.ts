import type { Client } from "@fluxfloor/client";
import { FluxfloorError, isFinished, type Spec } from "@fluxfloor/contracts";
import { zipSync } from "fflate";
import { answerData } from "../answer.ts";
import { toCsv } from "../csv.ts";
import { curveData } from "../curve-data.ts";
import type { Figure } from "../drawing/figure.ts";
import { standaloneSvg } from "../drawing/standalone.ts";
import { distinctStems, fileStem } from "../file-names.ts";
import { jsonFile, type ReportFile, textFile } from "./files.ts";
import { reportHtml } from "./html.ts";
import { loadSections, unlessRefused } from "./sections.ts";
import { loadVisit } from "./visit.ts";

export function figureFiles(figures: Figure[], document: Document): ReportFile[] {
  return distinctStems(figures.map(({ stem }) => stem)).map((stem, index) =>
    textFile(`${stem}.svg`, standaloneSvg(figures[index], document)),
  );
}

async function mapFiles(client: Client, id: string, { detectors }: Spec): Promise<ReportFile[]> {
  const stems = distinctStems(detectors.map(({ name }) => fileStem("map", name)));
  const files: ReportFile[] = [];
  for (const [index, { name }] of detectors.entries()) {
    files.push({ name: `${stems[index]}.fits`, bytes: await client.getMapFits(id, name) });
  }
  return files;
}

/** Every file of a finished sweep's report. `document` is the browser's, or linkedom's in Node. */
export async function buildReport(
  client: Client,
  sweepId: string,
  document: Document,
): Promise<ReportFile[]> {
  const sweep = await client.getSweep(sweepId);
  if (!isFinished(sweep.status)) {
    throw new FluxfloorError(
      "conflict",
      `The sweep is still ${sweep.status}. Ask for its report when it has finished.`,
    );
  }
  const limits = await client.getLimits(sweepId);
  if (limits.limits.length === 0) {
    throw new FluxfloorError(
      "conflict",
      `The sweep is ${sweep.status} and has no limits to report.`,
    );
  }
  const points = await client.getContrastCurve(sweepId);
  const curve = sweep.spec.companions.length > 1 ? points : undefined;
  const [manifest, rates, limitsCsv, raw, ratesCsv, maps, general, visit] = await Promise.all([
    client.getManifest(sweepId),
    client.getRates(sweepId),
    client.getCsv(sweepId, "limits"),
    client.getRawContrast(sweepId).catch(unlessRefused),
    client.getCsv(sweepId, "rates"),
    mapFiles(client, sweepId, sweep.spec),
    loadSections(client, sweep, limits, curve),
    loadVisit(client, sweep, limits.best),
  ]);
  // The contrast curve stays first, as part of the answer.
  const sections = general.toSpliced(curve ? 1 : 0, 0, ...visit.sections);
  return [
    textFile("report.html", reportHtml({ sweep, limits, curve, manifest, sections }, document)),
    jsonFile("manifest.json", manifest, 2),
    jsonFile("limits.json", limits, 2),
    { name: "limits.csv", bytes: limitsCsv },
    textFile("best.csv", toCsv(answerData(sweep.spec, limits))),
    textFile("contrast-curve.csv", toCsv(curveData("report", points, limits, raw))),
    jsonFile("rates.json", { items: rates, nextCursor: null }),
    { name: "rates.csv", bytes: ratesCsv },
    ...maps,
    ...visit.files,
    ...figureFiles(
      sections.flatMap(({ figures }) => figures),
      document,
    ),
  ];
}

export function zipReport(files: ReportFile[]): Uint8Array {
  return zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])), { level: 4 });
}
