import { BUILTIN_INSTRUMENT, type InstrumentDocument } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { describePositions } from "../instruments/describe-positions.ts";
import { useResource } from "../server/use-resource.ts";
import { DetectorFields } from "./detector-fields.tsx";
import { Field, Group, ItemList, SelectField, useDraft } from "./draft-fields.tsx";
import { NoiseFields, PhotonFields } from "./noise-fields.tsx";
import { TEXT } from "./notations.ts";

function CompanionFields({
  instrument,
}: {
  instrument: InstrumentDocument | undefined;
}): ReactNode {
  const { get, set } = useDraft();
  const everywhere = get("companions") === "all";
  const first = instrument?.positions[0] ?? {};
  return (
    <Group legend="Companions" path="companions">
      {instrument && (
        <p className="hint">{`${instrument.name} has PSFs at ${describePositions(instrument.positions)}.`}</p>
      )}
      <label className="check">
        <input
          type="checkbox"
          checked={everywhere}
          onChange={() => set("companions", everywhere ? [first] : "all")}
        />
        At every position, for a contrast curve and a map
      </label>
      {!everywhere && (
        <ItemList path="companions" noun="Companion" blank={first}>
          {(path) => (
            <>
              <Field path={`${path}.separation`} label="Separation (λ/D)" />
              <Field path={`${path}.angleDeg`} label="Angle (degrees)" fallback="0" />
            </>
          )}
        </ItemList>
      )}
    </Group>
  );
}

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
