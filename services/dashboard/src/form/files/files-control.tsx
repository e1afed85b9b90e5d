import { formatNumber } from "@fluxfloor/report/numbers";
import { type ReactNode, useState } from "react";
import { FileList, inNameOrder, type ListedFile } from "../../controls/file-list.tsx";
import { Choice, Labelled } from "../../controls/labelled.tsx";
import { Entry, type FieldProps, labelOf } from "../field-controls.tsx";
import { branchesOf } from "../schema.ts";
import { useFormState } from "../use-form.ts";
import { filesValue, splitOf } from "./entries.ts";
import { type Uploads, useUploads } from "./uploads.ts";

const FITS_NAME = /^[^.].*\.(fits?|fts)(\.gz|\.fz)?$/i;

const NOTES = {
  uploading: "uploading…",
  missing: "not uploaded: choose the file",
  gone: "no longer on the server: remove it, and choose it again",
};

/** A file's name, and what the server read from it. */
function listed(entry: string, state: ReturnType<Uploads["stateOf"]>): ListedFile {
  const stored = `Stored file ${entry.slice(0, 8)}`;
  if (state === undefined) return { name: stored };
  if (typeof state === "string")
    return { name: state === "gone" ? stored : entry, note: NOTES[state] };
  const { name, shape, header, passedOver } = state;
  const { star, target, filter, northDeg } = header ?? {};
  const north = northDeg !== undefined && `north at ${formatNumber(northDeg, 4)}°`;
  const facts = passedOver
    ? [`passed over: ${passedOver}`]
    : [shape.join(" × "), star, target, filter, north];
  return { name: name ?? stored, note: facts.filter(Boolean).join(", ") };
}

/** How the files are read: at which extension, or for a table in which unit. */
function ReadOption({
  field,
  uploads,
}: Pick<FieldProps, "field"> & { uploads: Uploads }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const { option, setOption } = uploads;
  if (field.style.upload?.as === "telemetry") {
    return (
      <Choice
        label="Unit"
        value={option || "nm"}
        options={["nm", "um", "m"]}
        onChange={setOption}
      />
    );
  }
  function commit(): void {
    if (typed !== undefined && typed.trim() !== option) setOption(typed.trim());
    setTyped(undefined);
  }
  return (
    <Labelled label="Extension">
      {(control) => (
        <input
          {...control}
          aria-label={`Extension of ${field.label}`}
          placeholder="automatic"
          value={typed ?? option}
          onChange={({ target }) => setTyped(target.value)}
          onBlur={commit}
          onKeyDown={({ key }) => key === "Enter" && commit()}
        />
      )}
    </Labelled>
  );
}

export function FilesControl(props: FieldProps): ReactNode {
  const form = useFormState();
  const { field } = props;
  const uploads = useUploads(field);
  const { entries } = uploads;
  const { as, hasRolls } = field.style.upload ?? {};
  const takesSeveral = as !== "angles" && branchesOf(field.schema).some(({ items }) => items);
  const split = splitOf(field.value);
  const files = entries.map((entry) => listed(entry, uploads.stateOf(entry)));
  const label = labelOf(form, props);

  function take(input: HTMLInputElement, wanted = /./): void {
    const picked = inNameOrder(input.files ?? []).filter(({ name }) => wanted.test(name));
    if (picked.length > 0) uploads.add(picked, !takesSeveral);
    input.value = "";
  }

  function reorder(order: number[]): void {
    const inFirstRoll = split && order.filter((place) => place < split).length;
    form.set(
      field,
      filesValue(
        order.map((place) => entries[place]),
        inFirstRoll,
      ),
    );
  }

  return (
    <div className="files">
      <Labelled {...label} error={uploads.failure ?? label.error} wide={false}>
        {(control) => (
          <input
            {...control}
            name={field.path}
            type="file"
            multiple={takesSeveral}
            onChange={({ target }) => take(target)}
          />
        )}
      </Labelled>
      {as === "any" && (
        <Labelled label="Or a folder of them">
          {(control) => (
            <input
              {...control}
              {...{ webkitdirectory: "" }}
              type="file"
              onChange={({ target }) => take(target, FITS_NAME)}
            />
          )}
        </Labelled>
      )}
      {field.style.upload?.option && <ReadOption field={field} uploads={uploads} />}
      <FileList label={field.label} files={files} isOrdered={as !== "any"} onReorder={reorder} />
      {hasRolls && (split || (entries.length > 2 && form.draft.values.rollDeg !== undefined)) && (
        <Choice
          label="The second roll starts"
          value={String(split ?? "")}
          options={[
            ["", "halfway through the frames"],
            ...files
              .slice(1)
              .map(({ name }, at): [string, string] => [String(at + 1), `at ${name}`]),
          ]}
          onChange={(at) => form.set(field, filesValue(entries, Number(at)))}
        />
      )}
    </div>
  );
}

/** Angles are typed, or come in a file. */
export function AnglesControl({ field, hasHints }: FieldProps): ReactNode {
  const isFile = typeof field.value === "string";
  return (
    <>
      {!isFile && <Entry field={field} hasHints={hasHints} />}
      {!Array.isArray(field.value) && (
        <FilesControl field={{ ...field, label: "Or a file of angles" }} hasHints={isFile} />
      )}
    </>
  );
}
