import type { Timeline } from "@fluxfloor/contracts";
import {
  atPosition,
  bestBudgets,
  budgetedDetectors,
  budgetFigure,
  budgetNote,
  budgetText,
  describeNoiseFloor,
  fileStem,
  hasFits,
  NO_BUDGET,
  NOISE_FLOOR_NOTE,
  noiseFloorText,
  positionsOf,
  timelineFigure,
} from "@fluxfloor/report";
import { detectorNames } from "@fluxfloor/report/cells";
import { formatPosition } from "@fluxfloor/report/numbers";
import { type ReactNode, useMemo, useState } from "react";
import { remember, useAddress } from "../address.ts";
import { DataTable } from "../controls/data-table.tsx";
import { Download } from "../controls/download.tsx";
import { Figures } from "../controls/figure-view.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { PositionChoice, usePosition } from "../controls/position-choice.tsx";
import { useResource } from "../server/use-resource.ts";
import { Warnings } from "./details-tab.tsx";
import type { TabProps } from "./tab-props.ts";

function NoiseBudget({ sweep, results }: TabProps): ReactNode {
  const [{ id, spec }] = useState(sweep);
  const positions = positionsOf(sweep);
  const position = usePosition(positions);
  const budget = useResource([id], (client) => client.getBudget(id));
  const shown = useMemo(() => {
    if (!budget.data) return undefined;
    const here = atPosition(budget.data.items, position);
    const items = bestBudgets(here, results.best);
    return { items, figure: budgetFigure(items, detectorNames(spec), position) };
  }, [budget.data, position, results, spec]);
  return (
    <>
      <div className="fields">
        <PositionChoice positions={positions} />
      </div>
      <Loaded resource={{ ...budget, data: shown }} waiting="Working out the noise budget…">
        {({ items, figure }) => (
          <>
            <section className="card">
              <h2>What the noise is made of at {formatPosition(position)}</h2>
              <DataTable label="Noise budget" {...budgetText(items)} />
              <p className="hint">{budgetNote(spec, items, results.best)}</p>
              <Download
                label="Whole budget as CSV"
                fileName="budget.csv"
                load={(client) => client.getCsv(id, "budget")}
              />
            </section>
            <Figures figures={figure} />
          </>
        )}
      </Loaded>
    </>
  );
}

function NoiseFloor({ id, detectors }: { id: string; detectors: string[] }): ReactNode {
  const wanted = useAddress().query.get("detector");
  const detector = detectors.find((name) => name === wanted) ?? detectors[detectors.length - 1];
  const floor = useResource([id, detector], (client) => client.getNoiseFloor(id, detector));
  const stem = fileStem("noise-floor", detector);
  return (
    <section className="card">
      <h2>Noise floor for yield codes</h2>
      <div className="fields">
        <Choice
          label="Detector"
          value={detector}
          options={detectors}
          onChange={(name) => remember({ detector: name })}
        />
      </div>
      <Loaded resource={floor} waiting="Working out the noise floor…">
        {(data) => (
          <>
            <p className="answer">{describeNoiseFloor(data)}</p>
            <Warnings sweep={data} />
            <DataTable label="Noise floor" {...noiseFloorText(data)} />
            <p className="hint">
              {NOISE_FLOOR_NOTE}
              {!hasFits(data) &&
                " The FITS file for EXOSIMS needs four separations, with speckles at each."}
            </p>
            <div className="actions">
              <Download
                label="Noise floor as CSV"
                fileName={`${stem}.csv`}
                load={(client) => client.getCsv(id, "noise-floor", { detector })}
              />
              {hasFits(data) && (
                <Download
                  label="FITS for EXOSIMS"
                  fileName={`${stem}.fits`}
                  load={(client) => client.getNoiseFloorFits(id, detector)}
                />
              )}
            </div>
          </>
        )}
      </Loaded>
    </section>
  );
}

/** Only of a sweep with a visit. */
export function VisitTab({ sweep, results }: TabProps): ReactNode {
  // Each poll brings a new copy of the same timeline, which must not draw the figure again.
  const [timeline] = useState(() => timelineFigure(sweep.derived.visit as Timeline));
  const detectors = budgetedDetectors(sweep.spec);
  return (
    <>
      <Figures figures={timeline} />
      {detectors.length === 0 ? (
        <p className="notice">{NO_BUDGET}</p>
      ) : (
        <>
          <NoiseBudget sweep={sweep} results={results} />
          <NoiseFloor id={sweep.id} detectors={detectors} />
        </>
      )}
    </>
  );
}
