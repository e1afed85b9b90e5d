import type { ReactNode } from "react";
import { Field, Group, ItemList, SelectField, useDraft } from "./draft-fields.tsx";
import { LIST, TEXT } from "./notations.ts";

const RESPONSES = ["linear", "quadratic", "quadratic-diagonal", "random", "measured"];

function OneDetector({ path }: { path: string }): ReactNode {
  const { get, set } = useDraft();
  const kind = get(`${path}.kind`);
  const showKlip = Boolean(get("referenceFrames")) || get(`${path}.klipComponents`) !== undefined;
  const changeKind = (value: string): void =>
    set(path, value === "projection" ? { kind: value, response: RESPONSES[0] } : { kind: value });
  return (
    <>
      <Field
        path={`${path}.name`}
        label="Name"
        notation={TEXT}
        fallback={TEXT.format(get(`${path}.response`) ?? kind)}
      />
      <SelectField
        path={`${path}.kind`}
        label="Kind"
        options={["raw", "projection", "covariance"]}
        onChange={changeKind}
      />
      {kind === "covariance" ? (
        <Field path={`${path}.floor`} label="Floor" fallback="0.001" />
      ) : (
        <>
          <SelectField
            path={`${path}.uncertainty`}
            label="Uncertainty σ"
            options={["per-observable", "pooled"]}
            fallback="per-observable"
          />
          {showKlip && (
            <Field path={`${path}.klipComponents`} label="KLIP components" fallback="no KLIP" />
          )}
        </>
      )}
      {kind === "projection" && (
        <>
          <SelectField path={`${path}.response`} label="Response" options={RESPONSES} />
          <Field path={`${path}.modes`} label="Modes" fallback="all" />
          <SelectField
            path={`${path}.region`}
            label="Region"
            options={["dark-hole", "frame"]}
            fallback="dark-hole"
          />
          <Field
            path={`${path}.cutoffs`}
            label="Cutoffs"
            notation={LIST}
            fallback="0, 1, 2, 3, 5, 7, 10, 20, …"
            wide
          />
        </>
      )}
    </>
  );
}

export function DetectorFields(): ReactNode {
  return (
    <Group legend="Detectors" path="detectors">
      <p className="hint">
        With none listed, the sweep uses raw, linear, quadratic and covariance. Cutoffs are a list,
        in which 0..50 is each from 0 to 50, or the word all.
      </p>
      <ItemList path="detectors" noun="Detector" blank={{ kind: "raw" }}>
        {(path) => <OneDetector path={path} />}
      </ItemList>
    </Group>
  );
}
