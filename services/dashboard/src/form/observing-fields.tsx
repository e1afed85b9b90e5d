import {
  outlineFields,
  TELESCOPES,
  type Telescope,
  telescopeFieldsSchema,
} from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { Choice } from "../controls/labelled.tsx";
import { withValue } from "./draft.ts";
import { DraftContext, Field, Group, More, useDraft } from "./draft-fields.tsx";
import { OutlinedField } from "./kind-fields.tsx";
import { PhotonFields } from "./noise-fields.tsx";
import { PAIRS } from "./notations.ts";

const FIELDS = outlineFields(telescopeFieldsSchema);
const PRESETS = new Map<unknown, Telescope>(Object.entries(TELESCOPES));
const OWN = "own";

/** An empty field shows the preset's value. Changing one writes a bare preset's name as an object. */
function TelescopeFields({ preset }: { preset: string | undefined }): ReactNode {
  const draft = useDraft();
  const given = draft.get("telescope");
  const telescope = typeof given === "string" ? { preset: given } : given;
  const set = (path: string, value: unknown): void =>
    draft.set("telescope", withValue({ telescope }, path, value).telescope ?? {});
  const fields = FIELDS.map((field) => ({
    ...field,
    fallback: PRESETS.get(preset)?.[field.path as keyof Telescope]?.toString() ?? field.fallback,
  }));
  const shown = fields.map((field) => (
    <OutlinedField key={field.path} parent="telescope" field={field} />
  ));
  const fallbacks = fields.map(({ path, fallback }) => [`telescope.${path}`, fallback]);
  return (
    <DraftContext value={{ ...draft, set }}>
      {preset ? (
        <More summary="The telescope's values" fields={Object.fromEntries(fallbacks)}>
          {shown}
        </More>
      ) : (
        shown
      )}
    </DraftContext>
  );
}

export function ObservingFields(): ReactNode {
  const { get, set, errors } = useDraft();
  const telescope = get("telescope");
  const named = typeof telescope === "string" ? telescope : get("telescope.preset");
  const preset = typeof named === "string" ? named : undefined;
  return (
    <Group legend="Observation" path="exposure">
      <div className="fields">
        <Choice
          label="Telescope"
          hint="For separations in mas, and for an exposure"
          value={preset ?? (telescope === undefined ? "" : OWN)}
          options={[["", "none"], ...Object.keys(TELESCOPES), [OWN, "your own"]]}
          error={errors.find(({ path }) => /^telescope(\.preset)?$/.test(path))?.message}
          onChange={(choice) => set("telescope", choice === OWN ? {} : choice || undefined)}
        />
        <Field path="exposure.starMagnitude" label="Star's magnitude" hint="V for roman-band-1" />
        <Field path="exposure.hours" label="Exposure (hours)" hint="Of all the frames together" />
        <Field
          path="rollDeg"
          label="Roll (degrees)"
          hint="Between the two halves of the frames"
          fallback="one roll"
        />
        {telescope !== undefined && <TelescopeFields preset={preset} />}
        <PhotonFields />
        <More summary="Bad pixels" fields={{ badPixels: undefined }}>
          <Field
            path="badPixels"
            label="Pixels to leave out"
            hint="Row and column from 0, as in 12, 30; 14, 31"
            fallback="none"
            notation={PAIRS}
            wide
          />
        </More>
      </div>
    </Group>
  );
}
