// Controls that offer what a schema cannot know: what is stored, and the rest of the form.
import { BUILTIN_INSTRUMENT, type VisitFields } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { describePositions } from "../instruments/describe-positions.ts";
import { placeOf } from "./error-words.ts";
import { type FieldProps, type Option, Select } from "./field-controls.tsx";
import type { OwnControl } from "./field-styles.ts";
import { allFields, type Field, fieldsTo } from "./fields.ts";
import { AnglesControl, FilesControl } from "./files/files-control.tsx";
import { TargetsFile } from "./targets-file.tsx";
import { useFormState } from "./use-form.ts";
import { valueAt } from "./values.ts";

function StoredChoice({
  kind,
  ...props
}: FieldProps & { kind: "instruments" | "series" }): ReactNode {
  const options = useFormState().stored[kind].map(({ name }): Option => [name, name]);
  return <Select {...props} options={options} />;
}

/** Offers each field that the study's sweep shows. Only a number can be solved for. */
function SweepFieldChoice(props: FieldProps): ReactNode {
  const { root } = useFormState();
  const sweep = fieldsTo(root, "sweep")[1];
  const isOffered = ({ control, schema, variants }: Field): boolean =>
    props.field.path === "solve.for"
      ? schema.type === "number" || schema.type === "integer"
      : control === "entry" || control === "choice" || variants.some(({ tag }) => tag === "preset");
  const options = allFields(sweep)
    .filter(isOffered)
    .map(({ path }): Option => [path.slice("sweep.".length), placeOf(root, path)]);
  return <Select {...props} options={options} />;
}

function PsfPositions({ field }: FieldProps): ReactNode {
  const { draft, stored } = useFormState();
  const name = valueAt(draft.values, field.steps.with(-1, "instrument")) ?? BUILTIN_INSTRUMENT;
  const instrument = stored.instruments.find((each) => each.name === name);
  if (!instrument) return null;
  return (
    <p className="hint">{`${instrument.name} has PSFs at ${describePositions(instrument.positions)}. The nearest is moved to a position between them.`}</p>
  );
}

/** Says what a preset's cycle is, while the cycle is not written out. */
function PresetCycle({ field }: FieldProps): ReactNode {
  const cycle = field.children.find(({ steps }) => steps.at(-1) === "cycle");
  if (!cycle?.inherited || cycle.value !== undefined) return null;
  const steps = (cycle.inherited as NonNullable<VisitFields["cycle"]>).map(
    ({ star, rollDeg, hours }) =>
      star === "reference" ? `${hours} h on the reference star` : `${hours} h at ${rollDeg}°`,
  );
  return <p className="hint">{`${field.variant?.label} repeats ${steps.join(", ")}.`}</p>;
}

export const OWN_CONTROLS: Record<OwnControl, (props: FieldProps) => ReactNode> = {
  instrument: (props) => <StoredChoice {...props} kind="instruments" />,
  series: (props) => <StoredChoice {...props} kind="series" />,
  files: FilesControl,
  angles: AnglesControl,
  sweepField: SweepFieldChoice,
  psfPositions: PsfPositions,
  presetCycle: PresetCycle,
  targetsFile: TargetsFile,
};
