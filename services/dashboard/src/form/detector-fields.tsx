import { detectorSchema, outlineKinds } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { Group, ItemList, useDraft } from "./draft-fields.tsx";
import { KindFields } from "./kind-fields.tsx";
import { PriorFields } from "./noise-fields.tsx";

const KINDS = outlineKinds(detectorSchema);
const WITH_PRIOR: unknown[] = detectorSchema.options
  .filter(({ shape }) => "prior" in shape)
  .map(({ shape }) => shape.kind.value);

function Detector({ path, index }: { path: string; index: number }): ReactNode {
  const { get } = useDraft();
  const kind = get(`${path}.kind`);
  const isFirstOfKind = Array.from({ length: index }).every(
    (_, earlier) => get(`detectors[${earlier}].kind`) !== kind,
  );
  return (
    <>
      <KindFields path={path} label="Kind" kinds={KINDS} hints={isFirstOfKind} />
      {WITH_PRIOR.includes(kind) && <PriorFields path={`${path}.prior`} />}
    </>
  );
}

export function DetectorFields(): ReactNode {
  return (
    <Group legend="Detectors" path="detectors">
      <p className="hint">
        A detector is a way to process the frames. With none listed, the sweep takes the default
        ones. In a list, 0..50 is each number from 0 to 50. Cutoffs may also be the word all.
      </p>
      <ItemList path="detectors" noun="Detector" blank={{ kind: "raw" }}>
        {(path, index) => <Detector path={path} index={index} />}
      </ItemList>
    </Group>
  );
}
