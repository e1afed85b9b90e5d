import type { LimitsDocument, Manifest, SweepDocument } from "@fluxfloor/contracts";
import { answersOf, answerText, describeTarget, HELD_OUT_NOTE } from "../answer.ts";
import type { Table } from "../csv.ts";
import type { Figure } from "../drawing/figure.ts";
import { PRINT_WIDTH } from "../drawing/standalone.ts";
import { setAttributes } from "../drawing/svg.ts";
import { factsOf } from "../facts.ts";
import { type Markup, markup, markupOf } from "../markup.ts";
import { formatCount } from "../numbers.ts";
import type { Section } from "./sections.ts";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const STYLE = markup`
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: ${PRINT_WIDTH + 180}px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
h3 { font-size: 1rem; margin: 0 0 0.5rem; }
figure { margin: 2rem 0; break-inside: avoid; }
figure > svg { display: block; max-width: 100%; height: auto; margin: auto; }
figcaption, .note { font-size: 0.9rem; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; white-space: nowrap; }
th, td { padding: 0.3rem 0.9rem 0.3rem 0; text-align: left; border-bottom: 1px solid #8884; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.5rem; }
dt { font-weight: 600; }
dd { margin: 0; }
pre { white-space: pre-wrap; font-size: 0.8rem; }
.warning { border-left: 4px solid #e69f00; padding-left: 0.75rem; }
`;

function tableMarkup({ columns, rows }: Table): Markup {
  const head = columns.map((column) => markup`<th scope="col">${column}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((value) => markup`<td>${String(value)}</td>`)}</tr>\n`,
  );
  return markup`<div class="table" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}

function figureMarkup(figure: Figure, document: Document): Markup {
  const drawing = figure.draw({ document, width: PRINT_WIDTH });
  setAttributes(drawing, { role: "img", "aria-label": figure.title });
  return markup`<figure><h3>${figure.title}</h3>${markupOf(drawing)}<figcaption>${figure.caption}</figcaption></figure>\n`;
}

function sectionMarkup({ heading, figures, notes }: Section, document: Document): Markup {
  return markup`<h2>${heading}</h2>
${notes.map((note) => markup`<p class="note">${note}</p>\n`)}${figures.map((figure) => figureMarkup(figure, document))}`;
}

export interface ReportContent {
  sweep: SweepDocument;
  limits: LimitsDocument;
  manifest: Manifest;
  sections: Section[];
}

/** One file that needs no other, and runs no script. */
export function reportHtml(
  { sweep, limits, manifest, sections }: ReportContent,
  document: Document,
): string {
  const { spec } = sweep;
  const title = sweep.name ?? `Sweep ${sweep.id}`;
  const provisional = `These limits are provisional. The sweep is ${sweep.status}, and they rest on ${formatCount(limits.datasets)} of its ${formatCount(spec.datasets)} datasets.`;
  const warnings = [
    ...(limits.final ? [] : [provisional]),
    ...sweep.warnings.map(({ message }) => message),
  ];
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
<p>${describeTarget(spec)}</p>
${warnings.map((warning) => markup`<p class="warning">${warning}</p>\n`)}
${tableMarkup(answerText(answersOf(spec, limits.best), { positions: true }))}
<p class="note">${HELD_OUT_NOTE}</p>
${sections.map((section) => sectionMarkup(section, document))}
<h2>The run</h2>
<dl>${factsOf(sweep).map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>\n`)}</dl>
<details><summary>manifest.json, which <code>fluxfloor run</code> takes to repeat the run</summary>
<pre>${JSON.stringify(manifest, null, 2)}</pre></details>
</main>
</body>
</html>
`.safe;
}
