import { noiseSchema, outlineKinds } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { Field, Group, More } from "./draft-fields.tsx";
import { KindFields } from "./kind-fields.tsx";

const KINDS = outlineKinds(noiseSchema);

export function NoiseFields(): ReactNode {
  return (
    <Group legend="Wavefront error" path="noise">
      <div className="fields">
        <KindFields path="noise" label="Spectrum" kinds={KINDS} />
      </div>
    </Group>
  );
}

/** The wavefront error that a detector believes in. */
export function PriorFields({ path }: { path: string }): ReactNode {
  return (
    <More summary="Prior: the wavefront error that it believes in" fields={{ [path]: undefined }}>
      <KindFields path={path} label="Prior" kinds={KINDS} none="the default" hints={false} />
    </More>
  );
}

export function PhotonFields(): ReactNode {
  return (
    <More
      summary="Photons and camera noise, in place of an exposure"
      fields={{ photons: undefined }}
    >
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
      <Field
        path="photons.excessNoise"
        label="Excess noise"
        hint="√2 for an analogue EMCCD"
        fallback="1"
      />
    </More>
  );
}
