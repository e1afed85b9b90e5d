import { detectorSchema, outlineKinds } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { Group, ItemList } from "./draft-fields.tsx";
import { KindFields } from "./kind-fields.tsx";

const KINDS = outlineKinds(detectorSchema);

export function DetectorFields(): ReactNode {
  return (
    <Group legend="Detectors" path="detectors">
      <p className="hint">
        With none listed, the sweep uses raw, linear, quadratic and covariance. Cutoffs are a list,
        in which 0..50 is each from 0 to 50, or the word all.
      </p>
      <ItemList path="detectors" noun="Detector" blank={{ kind: "raw" }}>
        {(path) => <KindFields path={path} label="Kind" kinds={KINDS} />}
      </ItemList>
    </Group>
  );
}
