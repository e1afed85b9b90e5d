import type { Best, ContrastPoint } from "@fluxfloor/contracts";
import {
  assumptionText,
  atPosition,
  bestLimitsFigure,
  comparedCurvesFigure,
  comparedCutoffsFigure,
  formatQuoted,
  positionsOf,
  projectionsOf,
  type Quoted,
  quoted,
} from "@fluxfloor/report";
import {
  formatChange,
  formatDeltaMag,
  formatInterval,
  formatPosition,
  type Place,
} from "@fluxfloor/report/numbers";
import { type ReactNode, useMemo } from "react";
import { DataTable } from "../controls/data-table.tsx";
import { Figures, Provisional } from "../controls/figure-view.tsx";
import { PositionChoice, usePosition } from "../controls/position-choice.tsx";
import { SWEEP, titleOf } from "../submissions/kinds.ts";
import type { TabProps } from "../sweep/tab-props.ts";
import { differencesOf } from "./differences.ts";

export type Side = TabProps & { points: ContrastPoint[] };
export type Pair = [a: Side, b: Side];

function overlap(a: Quoted, b: Quoted): string {
  const apart = (low: number | null, high: number | null): boolean =>
    low !== null && high !== null && low > high;
  return apart(a.low, b.high) || apart(b.low, a.high) ? "apart" : "overlap";
}

function rowOf(detector: string, ...best: (Best | undefined)[]): string[] {
  const [a, b] = best.map((limit) => limit && quoted(limit));
  const cells = [a, b].flatMap((limit) =>
    limit
      ? [formatQuoted(limit), formatInterval(limit), formatDeltaMag(limit.fluxRatio)]
      : ["–", "–", "–"],
  );
  const both = a?.fluxRatio && b?.fluxRatio;
  return [
    detector,
    ...cells,
    ...(both
      ? [formatChange(Number(b.fluxRatio) / Number(a.fluxRatio) - 1), overlap(a, b)]
      : ["–", "–"]),
    ...best.map((limit) => assumptionText(limit ?? {}) || "–"),
  ];
}

function AtPosition({ pair, positions }: { pair: Pair; positions: Place[] }): ReactNode {
  const position = usePosition(positions);
  const [a, b] = pair.map(
    ({ results }) =>
      new Map(atPosition(results.best, position).map((limit) => [limit.detector, limit])),
  );
  const figures = useMemo(() => {
    const named = pair.map(({ sweep, results }, index) => ({
      ...results,
      name: `${"AB"[index]}: ${titleOf(SWEEP, sweep)}`,
    }));
    const [first, second] = pair.map(({ sweep }) =>
      projectionsOf(sweep.spec).map(({ name }) => name),
    );
    const shared = first.filter((name) => second.includes(name));
    return [
      bestLimitsFigure(named, position),
      ...shared.map((name) => comparedCutoffsFigure(named, name, position)),
    ];
  }, [pair, position]);
  return (
    <>
      <div className="fields">
        <PositionChoice positions={positions} />
      </div>
      <section className="card">
        <h2>Held-out limits at {formatPosition(position)}</h2>
        <DataTable
          label="Best limits of both sweeps"
          columns={[
            "Detector",
            "A",
            "A's 95% interval",
            "A's Δmag",
            "B",
            "B's 95% interval",
            "B's Δmag",
            "B against A",
            "Intervals",
            "A assumes",
            "B assumes",
          ]}
          rows={[...new Set([...a.keys(), ...b.keys()])].map((name) =>
            rowOf(name, a.get(name), b.get(name)),
          )}
        />
      </section>
      <Differences pair={pair} />
      <Figures figures={figures} />
    </>
  );
}

function Differences({ pair: [a, b] }: { pair: Pair }): ReactNode {
  return (
    <section className="card">
      <h2>What differs</h2>
      <DataTable
        label="Differences"
        columns={["Setting", "A", "B"]}
        rows={differencesOf(a.sweep, b.sweep)}
        empty="The two have the same settings."
      />
    </section>
  );
}

export function Comparison({ pair }: { pair: Pair }): ReactNode {
  const [a, b] = pair.map(({ sweep }) => sweep.spec);
  const [first, second] = pair.map(({ sweep }) => sweep.derived.masPerLambdaD);
  const positions = (first === second ? positionsOf(pair[0].sweep) : a.companions).filter(
    (position) => atPosition(b.companions, position).length > 0,
  );
  const curves = useMemo(() => comparedCurvesFigure(pair), [pair]);
  const hasCurve = positions.length === 0 || a.companions.length + b.companions.length > 2;
  const lacking = pair.some(({ results }) => results.best.length === 0);
  const cautions = [
    lacking
      ? "A sweep has no limits yet."
      : pair.some(({ results }) => !results.final) && "Some of these limits are provisional.",
    positions.length === 0 && "The two sweeps have no position in common.",
    (a.target.fpr !== b.target.fpr || a.target.tpr !== b.target.tpr) &&
      "The two have different targets, so their limits do not mean the same.",
    Boolean(first && second && first !== second) &&
      "The two have different telescopes. They are matched in λ/D, not in mas.",
  ].filter(Boolean);
  return (
    <Provisional value={pair.some(({ results }) => !results.final)}>
      {cautions.length > 0 && <p className="notice warning">{cautions.join(" ")}</p>}
      {hasCurve && !lacking && <Figures figures={curves} />}
      {lacking || positions.length === 0 ? (
        <Differences pair={pair} />
      ) : (
        <AtPosition pair={pair} positions={positions} />
      )}
    </Provisional>
  );
}
