import type { Candidate, Findings, ObservationDocument, ObservedLimit } from "@fluxfloor/contracts";
import {
  describeFindings,
  describeLimits,
  leadingSearches,
  observationFacts,
  ofSearch,
  SHOWN_CANDIDATES,
  searchesOf,
  searchName,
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

const CANDIDATE: Column<Candidate>[] = [
  ...PLACE,
  right("angle", ({ angleDeg }) => `${angleDeg.toFixed(1)}°`),
  right("flux ratio", ({ fluxRatio }) => fluxText(fluxRatio)),
  right("error", ({ fluxRatioError }) => fluxText(fluxRatioError)),
  right("S/N", ({ snr }) => snr.toFixed(1)),
  right("p-value", ({ pValue }) => pValue.toExponential(1)),
  right("search p", ({ searchPValue: p }) => (p < 0.001 ? p.toExponential(1) : p.toFixed(3))),
  { title: "note", text: ({ known }) => (known ? "known" : "") },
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
    return `Candidates of ${searchName(search)}\n${formatTable(own, CANDIDATE)}`;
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
    `Limits\n${formatTable(rings, [...PLACE, ...limits])}`,
    describeLimits(observation, findings).replaceAll(". ", ".\n"),
    ...candidates,
    `${describeFindings(findings).replaceAll(". ", ".\n")}\nThe p-values assume Gaussian residuals.`,
  ].join("\n\n");
}
