import type { Candidate, Findings, ObservationDocument, ObservedLimit } from "@fluxfloor/contracts";
import {
  angleText,
  describeFindings,
  describeLimits,
  fileText,
  leadingSearches,
  notesOf,
  observationFacts,
  ofSearch,
  SHOWN_CANDIDATES,
  searchesOf,
  searchName,
  separationText,
} from "@fluxfloor/report/findings";
import { fluxText } from "./cells.ts";
import { type Column, formatTable } from "./table.ts";

function right<Row>(title: string, text: (row: Row) => string): Column<Row> {
  return { title, text, align: "right" };
}

const PLACE: Column<ObservedLimit>[] = [
  right("λ/D", ({ separation }) => separation.toFixed(2)),
  right("mas", ({ separationMas }) => separationMas?.toFixed(0) ?? ""),
];

/** The table of files is cut after this many. */
const SHOWN_FILES = 20;

function placeColumns({ masPerLambdaD, sky }: Findings): Column<Candidate>[] {
  return [
    ...(masPerLambdaD ? [PLACE[0], right("mas", separationText)] : [right("λ/D", separationText)]),
    right(sky ? "position angle" : "angle", angleText),
  ];
}

function filesText(findings: Findings, all: boolean): string[] {
  const { columns, rows } = fileText(findings);
  const shown = rows.slice(0, all ? undefined : SHOWN_FILES);
  const table = formatTable(
    shown,
    columns.map(
      (title, i): Column<(typeof rows)[0]> => ({
        title: title.toLowerCase(),
        text: (row) => String(row[i]),
        align: i > 1 ? "right" : undefined,
      }),
    ),
  );
  const rest =
    rows.length > shown.length ? `\n${rows.length - shown.length} more: --all lists them.` : "";
  return rows.length > 0 ? [`Files\n${table}${rest}`] : [];
}

const CANDIDATE: Column<Candidate>[] = [
  right("flux ratio", ({ fluxRatio }) => fluxText(fluxRatio)),
  right("error", ({ fluxRatioError }) => fluxText(fluxRatioError)),
  right("S/N", ({ snr }) => snr.toFixed(1)),
  right("p-value", ({ pValue }) => pValue.toExponential(1)),
  right("search p", ({ searchPValue: p }) => (p < 0.001 ? p.toExponential(1) : p.toFixed(3))),
  { title: "note", text: notesOf },
];

/** Each detector at its deepest cutoff, or with `all` every cutoff and candidate. */
export function findingsText(
  observation: ObservationDocument,
  findings: Findings,
  all = false,
): string {
  const { id, name } = observation;
  const searches = all ? searchesOf(findings) : leadingSearches(findings);
  const facts = observationFacts(observation, findings).map((fact) => fact.join(": "));
  const candidates = searches.map((search) => {
    const own = ofSearch(findings.candidates, search).slice(0, all ? undefined : SHOWN_CANDIDATES);
    return `Candidates of ${searchName(search)}\n${formatTable(own, [...placeColumns(findings), ...CANDIDATE])}`;
  });
  const rings = [...new Map(findings.limits.map((limit) => [limit.separation, limit])).values()];
  const limits = searches.map((search) =>
    right(searchName(search), ({ separation }: ObservedLimit) => {
      const limit = ofSearch(findings.limits, search).find(
        (each) => each.separation === separation,
      );
      return fluxText(limit?.fluxRatio ?? null);
    }),
  );
  return [
    [`Observation ${id}${name ? ` (${name})` : ""}`, ...facts].join("\n"),
    ...filesText(findings, all),
    `Limits\n${formatTable(rings, [...PLACE, ...limits])}`,
    describeLimits(observation, findings).replaceAll(". ", ".\n"),
    ...candidates,
    `${describeFindings(findings).replaceAll(". ", ".\n")}\nThe p-values assume Gaussian residuals.`,
  ].join("\n\n");
}
