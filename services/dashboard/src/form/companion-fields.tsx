import type { InstrumentDocument, Position } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { Choice } from "../controls/labelled.tsx";
import { describePositions } from "../instruments/describe-positions.ts";
import { isRecord } from "./draft.ts";
import { Field, Group, ItemList, useDraft } from "./draft-fields.tsx";
import { LIST } from "./notations.ts";

const ANGLE = "From +column towards +row";

const LAYOUTS: [string, string][] = [
  ["list", "at positions"],
  ["separations", "on a curve, λ/D"],
  ["separationsMas", "on a curve, mas"],
];

function layoutOf(companions: unknown): string {
  if (companions === "all") return "all";
  if (!isRecord(companions)) return "list";
  return "separationsMas" in companions ? "separationsMas" : "separations";
}

function Positions({ blank }: { blank: Partial<Position> }): ReactNode {
  const { get } = useDraft();
  return (
    <ItemList path="companions" noun="Companion" blank={blank}>
      {(path) => (
        <>
          <Field path={`${path}.separation`} label="Separation (λ/D)" />
          {(get("telescope") ?? get(`${path}.separationMas`)) !== undefined && (
            <Field path={`${path}.separationMas`} label="Or separation (mas)" />
          )}
          <Field path={`${path}.angleDeg`} label="Angle (degrees)" hint={ANGLE} fallback="0" />
        </>
      )}
    </ItemList>
  );
}

function Curve({ field }: { field: string }): ReactNode {
  const draft = useDraft();
  const path = `companions.${field}`;
  const unit = field === "separations" ? "λ/D" : "mas";
  return (
    <Group legend="Contrast curve" path={path}>
      <div className="fields">
        {Array.isArray(draft.get(path)) ? (
          <Field path={path} label={`Separations (${unit})`} notation={LIST} />
        ) : (
          <>
            <Field path={`${path}.from`} label={`From (${unit})`} />
            <Field path={`${path}.to`} label={`To (${unit})`} />
            <Field path={`${path}.steps`} label="Separations" />
          </>
        )}
        <Field
          path="companions.anglesDeg"
          label="Angles (degrees)"
          hint={ANGLE}
          fallback="0, 90, 180, 270"
          notation={LIST}
        />
      </div>
    </Group>
  );
}

export function CompanionFields({ instrument }: { instrument?: InstrumentDocument }): ReactNode {
  const { get, set } = useDraft();
  const layout = layoutOf(get("companions"));
  const first = instrument?.positions[0] ?? {};
  function change(next: string): void {
    if (next === "all") set("companions", "all");
    else set("companions", next === "list" ? [first] : { [next]: { steps: 7 } });
  }
  return (
    <Group legend="Companions" path="companions">
      {instrument && (
        <p className="hint">{`${instrument.name} has PSFs at ${describePositions(instrument.positions)}. The nearest is moved to a position between them.`}</p>
      )}
      <label className="check">
        <input
          type="checkbox"
          checked={layout === "all"}
          onChange={() => change(layout === "all" ? "list" : "all")}
        />
        At every position that has a PSF, for a map
      </label>
      {layout !== "all" && (
        <div className="fields">
          <Choice label="Look for them" value={layout} options={LAYOUTS} onChange={change} />
        </div>
      )}
      {layout === "list" && <Positions blank={first} />}
      {layout.startsWith("separations") && <Curve field={layout} />}
    </Group>
  );
}
