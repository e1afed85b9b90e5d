import type { ContrastPoint, LimitsDocument, Manifest, SweepDocument } from "@fluxfloor/contracts";
import { answersOf, answerText, curveText, describeAnswer, notesOn } from "../answer.ts";
import type { Table } from "../csv.ts";
import { describeDetector } from "../describe-kind.ts";
import type { Figure } from "../drawing/figure.ts";
import { PRINT_WIDTH } from "../drawing/standalone.ts";
import { setAttributes } from "../drawing/svg.ts";
import { describePrecision } from "../effort.ts";
import { askedFacts, runFacts } from "../facts.ts";
import { type Markup, markup, markupOf } from "../markup.ts";
import { formatCount } from "../numbers.ts";
import { describeQuestion } from "../question.ts";
import type { Section } from "./sections.ts";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** Text in a drawing of print width cannot be read on a phone, so each is also drawn at this one. */
const PHONE_WIDTH = 360;

const STYLE = markup`
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: ${PRINT_WIDTH + 260}px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
h3 { font-size: 1rem; margin: 0 0 0.5rem; }
h3:not(figure > h3) { margin-top: 1.5rem; }
figure { margin: 2rem 0; break-inside: avoid; }
figure > svg { display: block; max-width: 100%; height: auto; margin: auto; }
figcaption, .note { font-size: 0.9rem; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; white-space: nowrap; }
th { white-space: normal; overflow-wrap: normal; vertical-align: bottom; }
th, td { padding: 0.3rem 0.9rem 0.3rem 0; text-align: left; border-bottom: 1px solid #8884; }
dl { display: grid; font-size: 0.9rem; grid-template-columns: fit-content(40%) 1fr; gap: 0.2rem 1.5rem; }
dt { font-weight: 600; }
dd { margin: 0; }
pre { white-space: pre-wrap; font-size: 0.8rem; }
.question, .answer { font-size: 1.1rem; }
.answer { font-weight: 600; }
details { margin: 0.75rem 0; }
summary { cursor: pointer; }
nav { display: flex; flex-wrap: wrap; gap: 0.25rem 1.25rem; margin-top: 1.5rem; }
.narrow { display: none; }
@media screen and (max-width: 600px) {
  .narrow { display: block; }
  .narrow > svg { display: block; max-width: 100%; height: auto; margin: auto; }
  figure > svg { display: none; }
}
.warning { border-left: 4px solid #e69f00; padding-left: 0.75rem; }
`;

export function tableMarkup({ columns, rows }: Table): Markup {
  const head = columns.map((column) => markup`<th scope="col">${column}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((value) => markup`<td>${String(value)}</td>`)}</tr>\n`,
  );
  return markup`<div class="table" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}

export function factsMarkup(facts: [string, string][]): Markup {
  return markup`<dl>${facts.map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>\n`)}</dl>`;
}

export function paragraphs(kind: string, texts: string[]): Markup[] {
  return texts.map((text) => markup`<p class="${kind}">${text}</p>\n`);
}

export function figureMarkup(figure: Figure, document: Document): Markup {
  const [wide, narrow] = [PRINT_WIDTH, PHONE_WIDTH].map((width) => {
    const drawing = figure.draw({ document, width });
    setAttributes(drawing, { role: "img", "aria-label": figure.title });
    return markupOf(drawing);
  });
  return markup`<figure><h3>${figure.title}</h3>${wide}<div class="narrow">${narrow}</div><figcaption>${figure.caption}</figcaption></figure>\n`;
}

function bodyMarkup({ figures, tables = [], notes }: Section, document: Document): Markup {
  const titled = tables.map(
    (each) =>
      markup`<h3>${each.title}</h3>${tableMarkup(each.table)}${paragraphs("note", each.notes)}\n`,
  );
  return markup`${paragraphs("note", notes)}${titled}${figures.map((figure) => figureMarkup(figure, document))}`;
}

export interface ReportContent {
  sweep: SweepDocument;
  limits: LimitsDocument;
  /** Of a sweep with several positions. Its figure is the first section's. */
  curve: ContrastPoint[] | undefined;
  manifest: Manifest;
  sections: Section[];
}

function answerMarkup(
  { sweep, limits, curve, sections }: ReportContent,
  document: Document,
): Markup {
  const { spec, status, progress } = sweep;
  const provisional = `These limits are provisional. The sweep is ${status}, and they rest on ${formatCount(limits.datasets)} of its ${formatCount(progress.datasetsTotal)} datasets.`;
  const warnings = new Set(limits.warnings.map(({ message }) => message));
  const precision = describePrecision(sweep);
  const basis = `These rest on ${formatCount(limits.datasets)} simulated datasets${precision ? `, with a precision of ${precision}` : ""}.`;
  const answers = answersOf(spec, limits.best);
  const table = tableMarkup(answerText(answers, { positions: Boolean(curve) }));
  const results = curve
    ? markup`${bodyMarkup(sections[0], document)}
<details><summary>The curve as a table: held-out limit, 95% interval and Δmag</summary>${tableMarkup(curveText(curve))}</details>
<details><summary>Every position, with its gain and cutoff</summary>${table}</details>`
    : table;
  return markup`<p class="answer">${describeAnswer(spec, limits.best, curve)}</p>
${paragraphs("warning", [...(limits.final ? [] : [provisional]), ...warnings])}${results}
<p class="note">${[...notesOn(answers), basis].join(" ")}</p>`;
}

/** One file that needs no other, and runs no script. */
export function pageHtml(title: string, body: Markup, manifest: object, command = "run"): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · fluxfloor report</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${title}</h1>
${body}
<details><summary>manifest.json, which <code>fluxfloor ${command}</code> takes to repeat the run</summary>
<pre>${JSON.stringify(manifest, null, 2)}</pre></details>
</main>
</body>
</html>
`.safe;
}

export function reportHtml(content: ReportContent, document: Document): string {
  const { sweep, curve, manifest } = content;
  const title = sweep.name ?? `Sweep ${sweep.id}`;
  const sections = content.sections.slice(curve ? 1 : 0);
  const detectors = sweep.spec.detectors.map((detector): [string, string] => [
    detector.name,
    describeDetector(detector),
  ]);
  const body = markup`<p class="question">${describeQuestion(sweep)}</p>
${factsMarkup(askedFacts(sweep))}
<h2>The answer</h2>
${answerMarkup(content, document)}
<nav aria-label="Contents">${sections.map(({ heading }, at) => markup`<a href="#section-${at}">${heading}</a>`)}<a href="#run">The run</a></nav>
${sections.map((section, at) => markup`<h2 id="section-${at}">${section.heading}</h2>\n${bodyMarkup(section, document)}`)}
<h2>Detectors</h2>
${factsMarkup(detectors)}
<h2 id="run">The run</h2>
${factsMarkup(runFacts(sweep))}`;
  return pageHtml(title, body, manifest);
}
