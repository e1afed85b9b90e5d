import { BUILTIN_INSTRUMENT } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { useResource } from "../server/use-resource.ts";
import { CompanionFields } from "./companion-fields.tsx";
import { DetectorFields } from "./detector-fields.tsx";
import { Field, Group, SelectField, useDraft } from "./draft-fields.tsx";
import { NoiseFields, PhotonFields } from "./noise-fields.tsx";
import { TEXT } from "./notations.ts";
import { ObservingFields } from "./observing-fields.tsx";

export function SweepFields(): ReactNode {
  const instruments = useResource([], (client) => client.listInstruments()).data ?? [];
  const chosen = useDraft().get("instrument") ?? BUILTIN_INSTRUMENT;
  return (
    <>
      <Group legend="Sweep">
        <div className="fields">
          <Field path="name" label="Sweep name" notation={TEXT} />
          <SelectField
            path="instrument"
            label="Instrument"
            options={instruments.map(({ name }) => name)}
            fallback={BUILTIN_INSTRUMENT}
          />
          <Field path="datasets" label="Datasets" fallback="1000" />
          <Field path="seed" label="Seed" fallback="drawn" />
          <Field path="framesPerDataset" label="Frames in a dataset" fallback="20" />
          <Field path="referenceFrames" label="Reference frames" fallback="0" />
          <SelectField
            path="sampling"
            label="Sampling"
            options={["frames", "direct"]}
            fallback="frames"
          />
          <Field path="batchSize" label="Datasets in a batch" fallback="automatic" />
        </div>
      </Group>
      <ObservingFields />
      <NoiseFields />
      <CompanionFields instrument={instruments.find(({ name }) => name === chosen)} />
      <Group legend="Target" path="target">
        <div className="fields">
          <Field path="target.fpr" label="False positive rate" fallback="0.01" />
          <Field path="target.tpr" label="True positive rate" fallback="0.9" />
        </div>
      </Group>
      <PhotonFields />
      <DetectorFields />
    </>
  );
}
