import { fileStem, sensitivityMapFigure } from "@fluxfloor/report";
import type { ReactNode } from "react";
import { remember, useAddress } from "../address.ts";
import { Download } from "../controls/download.tsx";
import { LoadedFigures } from "../controls/figure-view.tsx";
import { Choice } from "../controls/labelled.tsx";
import { useResource } from "../server/use-resource.ts";
import { ContrastCurve } from "./contrast-curve.tsx";
import { type TabProps, versionOf } from "./tab-props.ts";

export function MapTab({ sweep, results }: TabProps): ReactNode {
  const { id, spec } = sweep;
  const wanted = useAddress().query.get("detector");
  const names = spec.detectors.map(({ name }) => name);
  const detector =
    names.find((name) => name === wanted) ??
    (spec.detectors.find(({ kind }) => kind !== "raw") ?? spec.detectors[0]).name;
  const options = { version: versionOf(results) };
  const map = useResource(
    [detector],
    (client) => client.getMap(id, detector).then(sensitivityMapFigure),
    options,
  );
  return (
    <>
      {spec.companions.length === 1 && (
        <p className="notice">
          This sweep has one position. For a whole curve and map, run it again with a companion at
          every position.
        </p>
      )}
      <ContrastCurve sweep={sweep} results={results} />
      <div className="fields">
        <Choice
          label="Detector"
          value={detector}
          options={names}
          onChange={(name) => remember({ detector: name })}
        />
        <Download
          label="Map as FITS"
          fileName={`${fileStem("map", detector)}.fits`}
          load={(client) => client.getMapFits(id, detector)}
        />
      </div>
      <LoadedFigures resource={map} waiting="Loading the map…" />
    </>
  );
}
