import type { ReactNode } from "react";
import { useResource } from "../server/use-resource.ts";
import { Field, Group, SelectField, useDraft } from "./draft-fields.tsx";
import { LIST } from "./notations.ts";

function SeriesFields(): ReactNode {
  const series = useResource([], (client) => client.listSeries()).data ?? [];
  return (
    <>
      <SelectField
        path="noise.series"
        label="Series"
        options={[["", "choose one"], ...series.map(({ name }) => name)]}
        hint="Upload one under Instruments."
      />
      <Field path="noise.scale" label="Scale" fallback="1" />
    </>
  );
}

export function NoiseFields(): ReactNode {
  const { get, set } = useDraft();
  const kind = get("noise.kind");
  return (
    <Group legend="Wavefront error" path="noise">
      <div className="fields">
        <SelectField
          path="noise.kind"
          label="Spectrum"
          options={[
            ["power-law", "power law"],
            ["per-mode", "RMS of each mode"],
            ["series", "drift series"],
          ]}
          onChange={(value) =>
            set("noise", { kind: value, amplitudeErrors: get("noise.amplitudeErrors") })
          }
        />
        {kind === "power-law" && (
          <Field path="noise.amplitudeNm" label="Amplitude (nm RMS)" hint="Of Noll mode 1" />
        )}
        {kind === "power-law" && <Field path="noise.exponent" label="Exponent" fallback="-2" />}
        {kind === "per-mode" && (
          <Field path="noise.rmsNm" label="RMS of modes 1, 2, … (nm)" notation={LIST} wide />
        )}
        {kind === "series" ? (
          <SeriesFields />
        ) : (
          <>
            <Field path="noise.firstMode" label="First Noll mode" fallback="1" />
            <Field path="noise.correlation" label="Correlation in time" fallback="0" />
          </>
        )}
        <Field
          path="noise.amplitudeErrors.rms"
          label="Amplitude errors"
          hint="A fraction, in mode 1"
          fallback="none"
        />
      </div>
    </Group>
  );
}

export function PhotonFields(): ReactNode {
  return (
    <Group legend="Photon noise" path="photons">
      <div className="fields">
        <Field
          path="photons.peakPerFrame"
          label="Star's peak"
          hint="Photons a frame"
          fallback="no photon noise"
        />
        <Field
          path="photons.backgroundPerFrame"
          label="Background"
          hint="Counts a pixel and frame"
          fallback="0"
        />
        <Field path="photons.readNoise" label="Read noise" hint="Counts RMS" fallback="0" />
      </div>
    </Group>
  );
}
