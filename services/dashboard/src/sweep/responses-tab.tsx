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

type ResponseProps = TabProps & { detector: ProjectionDetector };

function PrincipalAngles({ sweep: { id, spec }, results, detector }: ResponseProps): ReactNode {
  const { query } = useAddress();
  const [own, other] = [numberIn(query, "firstCutoff"), numberIn(query, "secondCutoff")];
  const first = {
    detector: detector.name,
    cutoff: own ?? tellingCutoff(detector, results.final ? results.best : []),
  };
  const seconds = comparableBases(spec, detector).map(({ name }) => ({
    detector: name,
    cutoff: other ?? first.cutoff,
  }));
  const angles = useResource([first, seconds], (client) =>
    loadAngles(client, { id, spec }, first, seconds),
  );
  return (
    <>
      <div className="fields">
        <NumberEntry
          label="Angles: this cutoff"
          value={own}
          placeholder={String(first.cutoff)}
          check={checkCount}
          onChange={(value) => remember({ firstCutoff: value })}
        />
        <NumberEntry
          label="Angles: others' cutoff"
          value={other}
          placeholder="the same"
          check={checkCount}
          onChange={(value) => remember({ secondCutoff: value })}
        />
      </div>
      <LoadedFigures resource={angles} waiting="A worker is computing the principal angles…" />
    </>
  );
}

function Response(props: ResponseProps): ReactNode {
  const { sweep, results, detector } = props;
  const { name } = detector;
  const typed = numberIn(useAddress().query, "cutoff");
  const cutoff = typed ?? results.best.find((limit) => limit.detector === name)?.cutoff ?? 0;
  const spectrum = useResource([name], (client) => loadSpectrum(client, sweep, name));
  return (
    <>
      <div className="fields">
        <Choice
          label="Detector"
          value={name}
          options={projectionsOf(sweep.spec).map((other) => other.name)}
          onChange={(other) => remember({ detector: other, cutoff: null })}
        />
        <NumberEntry
          label="Cutoff of the matrix"
          value={typed}
          placeholder={String(cutoff)}
          check={checkCount}
          onChange={(value) => remember({ cutoff: value })}
        />
        <Download
          label="Projection matrix as FITS"
          fileName={`${fileStem("projection", name, cutoff)}.fits`}
          load={(client) => client.getProjection(sweep.id, { detector: name, cutoff })}
        />
      </div>
      <LoadedFigures resource={spectrum} waiting="A worker is computing the singular modes…" />
      {comparableBases(sweep.spec, detector).length > 0 ? (
        <PrincipalAngles {...props} />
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
