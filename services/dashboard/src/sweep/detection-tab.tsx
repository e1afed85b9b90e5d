import type { Limit } from "@fluxfloor/contracts";
import {
  atPosition,
  cellKey,
  leadingLimit,
  loadDetectionTest,
  loadRateMap,
  lowest,
  positionsOf,
} from "@fluxfloor/report";
import { formatLimit } from "@fluxfloor/report/numbers";
import type { ReactNode } from "react";
import { numberIn, remember, useAddress } from "../address.ts";
import { LoadedFigures } from "../controls/figure-view.tsx";
import { Choice } from "../controls/labelled.tsx";
import { checkFluxRatio, NumberEntry } from "../controls/number-entry.tsx";
import { PositionChoice, usePosition } from "../controls/position-choice.tsx";
import { useResource } from "../server/use-resource.ts";
import { type TabProps, versionOf } from "./tab-props.ts";

function cutoffOptions(limits: Limit[]): [string, string][] {
  return [
    ["", `best (${lowest(limits)?.cutoff})`],
    ...limits.map((limit): [string, string] => [
      String(limit.cutoff),
      `${limit.cutoff}: ${formatLimit(limit)}`,
    ]),
  ];
}

export function DetectionTab({ sweep, results }: TabProps): ReactNode {
  const { id, spec } = sweep;
  const { query } = useAddress();
  const position = usePosition(positionsOf(sweep));
  const names = spec.detectors.map(({ name }) => name);
  const best = atPosition(results.best, position);
  const lead =
    best.find(({ detector }) => detector === query.get("detector")) ??
    leadingLimit(spec, best) ??
    best[0];
  const limits = atPosition(results.limits, position).filter(
    ({ detector }) => detector === lead.detector,
  );
  const chosen = limits.find(({ cutoff }) => cutoff === numberIn(query, "cutoff"));
  const cell = chosen ?? lead;
  const fluxRatio = numberIn(query, "fluxRatio");

  const options = { version: versionOf(results) };
  const rates = useResource(
    [position, cell.detector],
    (client) => loadRateMap(client, id, limits),
    options,
  );
  const test = useResource(
    [cellKey(cell), fluxRatio],
    (client) => loadDetectionTest(client, sweep, results.limits, cell, fluxRatio),
    options,
  );
  return (
    <>
      <div className="fields">
        <PositionChoice positions={positionsOf(sweep)} />
        <Choice
          label="Detector"
          value={cell.detector}
          options={names}
          onChange={(detector) => remember({ detector, cutoff: null })}
        />
        {cell.cutoff !== null && (
          <Choice
            label="Cutoff"
            value={String(chosen?.cutoff ?? "")}
            options={cutoffOptions(limits)}
            onChange={(cutoff) => remember({ detector: cell.detector, cutoff })}
          />
        )}
        <NumberEntry
          label="Flux ratio"
          value={fluxRatio}
          placeholder="the limit"
          check={checkFluxRatio}
          onChange={(value) => remember({ fluxRatio: value })}
        />
      </div>
      <LoadedFigures resource={test} waiting="Loading the histograms and ROC curves…" />
      <LoadedFigures resource={rates} waiting="Loading the rates…" />
    </>
  );
}
