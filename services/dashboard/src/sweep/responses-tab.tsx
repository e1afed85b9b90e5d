import type { ProjectionDetector } from "@fluxfloor/contracts";
import {
  comparableBases,
  fileStem,
  loadAngles,
  loadSpectrum,
  projectionsOf,
  tellingCutoff,
} from "@fluxfloor/report";
import type { ReactNode } from "react";
import { numberIn, remember, useAddress } from "../address.ts";
import { Download } from "../controls/download.tsx";
import { LoadedFigures } from "../controls/figure-view.tsx";
import { Choice } from "../controls/labelled.tsx";
import { checkCount, NumberEntry } from "../controls/number-entry.tsx";
import { useResource } from "../server/use-resource.ts";
import type { TabProps } from "./tab-props.ts";

interface AnglesProps {
  id: string;
  detector: string;
  cutoff: number;
  others: string[];
}

function PrincipalAngles({ id, detector, cutoff, others }: AnglesProps): ReactNode {
  const otherCutoff = numberIn(useAddress().query, "otherCutoff");
  const seconds = others.map((name) => ({ detector: name, cutoff: otherCutoff ?? cutoff }));
  const angles = useResource([detector, cutoff, seconds], (client) =>
    loadAngles(client, id, { detector, cutoff }, seconds),
  );
  return (
    <>
      <div className="fields">
        <NumberEntry
          label="The other detectors' cutoff"
          value={otherCutoff}
          placeholder={String(cutoff)}
          check={checkCount}
          onChange={(value) => remember({ otherCutoff: value })}
        />
      </div>
      <LoadedFigures resource={angles} waiting="A worker is computing the principal angles…" />
    </>
  );
}

function Response({
  sweep: { id, spec },
  results,
  detector,
}: TabProps & { detector: ProjectionDetector }): ReactNode {
  const { name } = detector;
  const typed = numberIn(useAddress().query, "cutoff");
  const cutoff = typed ?? tellingCutoff(detector, results.final ? results.best : []);
  const spectrum = useResource([name], (client) => loadSpectrum(client, id, name));
  const others = comparableBases(spec, detector).map((other) => other.name);
  return (
    <>
      <div className="fields">
        <Choice
          label="Detector"
          value={name}
          options={projectionsOf(spec).map((other) => other.name)}
          onChange={(other) => remember({ detector: other, cutoff: null })}
        />
        <NumberEntry
          label="Cutoff"
          value={typed}
          placeholder={String(cutoff)}
          check={checkCount}
          onChange={(value) => remember({ cutoff: value })}
        />
        <Download
          label="Projection matrix as FITS"
          fileName={`${fileStem("projection", name, cutoff)}.fits`}
          load={(client) => client.getProjection(id, { detector: name, cutoff })}
        />
      </div>
      <LoadedFigures resource={spectrum} waiting="A worker is computing the singular modes…" />
      {others.length > 0 ? (
        <PrincipalAngles id={id} detector={name} cutoff={cutoff} others={others} />
      ) : (
        <p className="hint">
          Principal angles need a second projection detector, with another response in the same
          region.
        </p>
      )}
    </>
  );
}

export function ResponsesTab({ sweep, results }: TabProps): ReactNode {
  const wanted = useAddress().query.get("detector");
  const projections = projectionsOf(sweep.spec);
  const detector = projections.find(({ name }) => name === wanted) ?? projections[0];
  if (!detector) return <p className="empty">This sweep has no projection detector.</p>;
  return <Response sweep={sweep} results={results} detector={detector} />;
}
