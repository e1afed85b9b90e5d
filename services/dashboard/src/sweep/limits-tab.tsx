import type { Spec } from "@fluxfloor/contracts";
import {
  answerData,
  answersOf,
  answerText,
  atPosition,
  bestLimitsFigure,
  describeAnswer,
  describeTarget,
  limitByCutoffFigures,
  notesOn,
  positionsOf,
  toCsv,
} from "@fluxfloor/report";
import { formatPosition } from "@fluxfloor/report/numbers";
import { type ReactNode, useMemo, useState } from "react";
import { hrefOf } from "../address.ts";
import { DataTable } from "../controls/data-table.tsx";
import { saveFile } from "../controls/download.tsx";
import { Figures } from "../controls/figure-view.tsx";
import { PositionChoice, positionKey, usePosition } from "../controls/position-choice.tsx";
import { SWEEP, titleOf } from "../submissions/kinds.ts";
import { ContrastCurve } from "./contrast-curve.tsx";
import { Warnings } from "./details-tab.tsx";
import type { TabProps } from "./tab-props.ts";

export function LimitsTab({ sweep, results }: TabProps): ReactNode {
  // Each poll brings a new copy of the same spec, which must not draw the figures again.
  const [spec] = useState<Spec>(sweep.spec);
  const positions = positionsOf(sweep);
  const hasCurve = positions.length > 1;
  const position = usePosition(positions);
  const name = titleOf(SWEEP, sweep);
  const figures = useMemo(
    () => [
      bestLimitsFigure([{ name, best: results.best }], position),
      ...limitByCutoffFigures(spec, results, position),
    ],
    [spec, name, results, position],
  );
  const answers = answersOf(spec, atPosition(results.best, position));
  const { columns, rows } = answerText(answers, { positions: false });
  const linked = rows.map(([detector, limit, ...rest]) => [
    <a
      key="detector"
      href={hrefOf(["sweeps", sweep.id, "detection"], {
        at: positionKey(position),
        detector: String(detector),
      })}
    >
      {detector}
    </a>,
    <strong key="limit">{limit}</strong>,
    ...rest,
  ]);
  return (
    <>
      {hasCurve && <ContrastCurve sweep={sweep} results={results} />}
      {hasCurve && <Warnings sweep={sweep} />}
      <div className="fields">
        <PositionChoice positions={positions} />
      </div>
      <section className="card">
        <div className="heading">
          <h2>Detection limits at {formatPosition(position)}</h2>
          <button
            type="button"
            className="small"
            aria-label="CSV of the best limits"
            onClick={() => saveFile("best.csv", toCsv(answerData(spec, results)))}
          >
            CSV
          </button>
        </div>
        <p className="answer">{describeAnswer(spec, answers)}</p>
        <p className="hint">{describeTarget(spec)}</p>
        <DataTable label="Best limits" columns={columns} rows={linked} />
        <p className="hint">{notesOn(answers).join(" ")}</p>
      </section>
      {!hasCurve && <Warnings sweep={sweep} />}
      <Figures figures={figures} />
    </>
  );
}
