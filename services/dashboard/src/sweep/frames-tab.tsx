import {
  exampleFramesFigure,
  fileStem,
  positionsOf,
  regimeFigure,
  responseCheckFigure,
} from "@fluxfloor/report";
import type { ReactNode } from "react";
import { numberIn, remember, useAddress } from "../address.ts";
import { Download } from "../controls/download.tsx";
import { LoadedFigures } from "../controls/figure-view.tsx";
import { checkCount, checkFluxRatio, NumberEntry } from "../controls/number-entry.tsx";
import { PositionChoice, usePosition } from "../controls/position-choice.tsx";
import { useResource } from "../server/use-resource.ts";
import type { TabProps } from "./tab-props.ts";

export function FramesTab({ sweep }: TabProps): ReactNode {
  const { id, spec } = sweep;
  const { query } = useAddress();
  const { separation, angleDeg } = usePosition(spec.companions);
  const [dataset, fluxRatio] = [numberIn(query, "dataset"), numberIn(query, "fluxRatio")];
  const frames = useResource([separation, angleDeg, dataset, fluxRatio], (client) =>
    client.getFrames(id, { separation, angleDeg, dataset, fluxRatio }).then(exampleFramesFigure),
  );
  const check = useResource([dataset], (client) =>
    client.getResponseCheck(id, { dataset }).then(responseCheckFigure),
  );
  const regime = useResource([id], (client) => client.getRegime(id).then(regimeFigure));
  return (
    <>
      <div className="fields">
        <PositionChoice positions={positionsOf(sweep)} />
        <NumberEntry
          label="Dataset"
          value={dataset}
          placeholder="0"
          check={checkCount}
          onChange={(value) => remember({ dataset: value })}
        />
        <NumberEntry
          label="Flux ratio"
          value={fluxRatio}
          placeholder="automatic"
          check={checkFluxRatio}
          onChange={(value) => remember({ fluxRatio: value })}
        />
        <Download
          label={`Dataset as FITS, ${fluxRatio ? "companions in" : "no companion"}`}
          fileName={`${fileStem(spec.name ?? id, "dataset", dataset ?? 0)}.zip`}
          load={(client) => client.getSimulation(id, { dataset, fluxRatio })}
        />
      </div>
      <LoadedFigures resource={frames} waiting="A worker is computing the example frames…" />
      <LoadedFigures resource={check} waiting="A worker is computing the response check…" />
      <LoadedFigures resource={regime} waiting="A worker is computing the regime…" />
    </>
  );
}
