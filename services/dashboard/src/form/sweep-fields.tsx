import { BUILTIN_INSTRUMENT, sweepSchema } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { useResource } from "../server/use-resource.ts";
import { CompanionFields } from "./companion-fields.tsx";
import { DetectorFields } from "./detector-fields.tsx";
import { isRecord } from "./draft.ts";
import { Field, Group, More, SelectField, useDraft } from "./draft-fields.tsx";
import { NoiseFields } from "./noise-fields.tsx";
import { LIST, TEXT } from "./notations.ts";
import { ObservingFields } from "./observing-fields.tsx";

function FluxRatioFields(): ReactNode {
  const hint = "Where rates are tabulated. The limits do not depend on them";
  if (!isRecord(useDraft().get("fluxRatios"))) {
    return (
      <Field
        path="fluxRatios"
        label="Flux ratios"
        hint={hint}
        fallback="automatic"
        notation={LIST}
        wide
      />
    );
  }
  return (
    <>
      <Field path="fluxRatios.from" label="Flux ratios from" hint={hint} />
      <Field path="fluxRatios.to" label="To" />
      <Field path="fluxRatios.steps" label="Steps" />
    </>
  );
}

function StatisticsFields(): ReactNode {
  const { get } = useDraft();
  const isPrecise = get("precision") !== undefined;
  const usual = get("sampling") === "recombined" ? "16000" : "1000";
  return (
    <Group legend="Target and Monte Carlo" path="target">
      <div className="fields">
        <Field path="target.tpr" label="True positive rate" fallback="0.9" />
        <Field path="target.fpr" label="False positive rate" fallback="0.01" />
        <Field
          path="precision"
          label="Precision"
          hint="0.05 runs until every limit is within ±5%"
          fallback="none"
        />
        <Field
          path="datasets"
          label="Datasets"
          hint={isPrecise ? "The most that may run" : "Simulated observations"}
          fallback={isPrecise ? "up to a million" : usual}
        />
        <Field path="seed" label="Seed" fallback="drawn" />
        <More fields={{ sampling: "frames", batchSize: undefined, fluxRatios: undefined }}>
          <SelectField
            path="sampling"
            label="Sampling"
            hint="By default frames, or with a precision the fastest that is valid"
            options={[["", "default"], ...sweepSchema.shape.sampling.unwrap().options]}
          />
          <Field path="batchSize" label="Datasets in a batch" fallback="automatic" />
          <FluxRatioFields />
        </More>
      </div>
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
          <Field
            path="framesPerDataset"
            label="Frames in a dataset"
            hint="Those of one observation"
            fallback="20"
          />
          <Field
            path="referenceFrames"
            label="Reference frames"
            hint="For KLIP and the learned detector"
            fallback="0"
          />
        </div>
      </Group>
      <ObservingFields />
      <NoiseFields />
      <CompanionFields instrument={instruments.find(({ name }) => name === chosen)} />
      <StatisticsFields />
      <DetectorFields />
    </>
  );
}
