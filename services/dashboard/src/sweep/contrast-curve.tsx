import { contrastCurveFigure, describeAnswer } from "@fluxfloor/report";
import { type ReactNode, useMemo, useState } from "react";
import { Figures } from "../controls/figure-view.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { type TabProps, versionOf } from "./tab-props.ts";

/** A worker computes the raw contrast, so the curve is drawn without it until that comes. */
export function ContrastCurve({ sweep: polled, results }: TabProps): ReactNode {
  // Each poll brings a new copy of the same settings, which must not draw the figure again.
  const [sweep] = useState(polled);
  const { id } = sweep;
  const curve = useResource([id], (client) => client.getContrastCurve(id), {
    version: versionOf(results),
  });
  const raw = useResource([id], (client) => client.getRawContrast(id)).data;
  const points = curve.data;
  const figure = useMemo(
    () => points && contrastCurveFigure({ sweep, points }, results, raw),
    [sweep, points, results, raw],
  );
  return (
    <Loaded resource={{ ...curve, data: figure }} waiting="Loading the contrast curve…">
      {(drawn) => (
        <>
          <p className="answer">{describeAnswer(sweep.spec, results.best, points)}</p>
          <Figures figures={drawn} />
        </>
      )}
    </Loaded>
  );
}
