import { type FramesDocument, messageOf } from "@fluxfloor/contracts";
import { type ReactNode, useState } from "react";
import { FileList, inNameOrder } from "../controls/file-list.tsx";
import { Labelled } from "../controls/labelled.tsx";
import { plainWords } from "../controls/plain-words.ts";
import { noteRefusal, useConnection } from "../server/connection.ts";
import { type Draft, readDraft, writeDraft } from "./drafts.ts";
import { type FieldProps, labelOf } from "./field-controls.tsx";
import { branchesOf } from "./schema.ts";
import { entriesOf, isDigest, queueUpload } from "./uploads.ts";
import { useFormState } from "./use-form.ts";
import { valueAt } from "./values.ts";

type Upload = Pick<FramesDocument, "shape"> & { name: string };

/** The files chosen since the page was loaded, by digest or name, to read again at another extension. */
const chosen = new Map<string, File>();

export function FilesControl(props: FieldProps): ReactNode {
  const form = useFormState();
  const { client } = useConnection();
  const { field } = props;
  const { draft, draftKey } = form;
  const takesSeveral = branchesOf(field.schema).some(({ items }) => items);
  const [states, setStates] = useState<Record<string, string>>({});
  const [failure, setFailure] = useState<string>();
  const [typed, setTyped] = useState<string>();
  const entries = entriesOf(field.value);
  const extensionKey = `${field.path} extension`;
  const extension = String(
    draft.aside[extensionKey] ?? (takesSeveral ? draft.values.extension : "") ?? "",
  );
  const uploadOf = (entry: string): Upload | undefined => draft.aside[entry] as Upload | undefined;
  const latest = (): Draft => readDraft(draftKey) as Draft;
  const note = (key: string, value: unknown): void =>
    writeDraft(draftKey, { ...latest(), aside: { ...latest().aside, [key]: value } });
  const write = (next: string[]): void => form.set(field, next.length > 1 ? next : next[0]);

  async function upload(file: File): Promise<void> {
    const { name } = file;
    try {
      const asked = String(latest().aside[extensionKey] ?? extension) || undefined;
      const { digest, shape } = await client.addFrames(file, { extension: asked });
      chosen.set(digest, file);
      note(digest, { name, shape });
      const now = entriesOf(valueAt(latest().values, field.steps));
      if (now.includes(name)) write(now.with(now.indexOf(name), digest));
    } catch (error) {
      noteRefusal(error);
      setFailure(plainWords(messageOf(error)).replace(/^The file/, () => name));
    }
    setStates((old) => ({ ...old, [name]: "" }));
  }

  function send(files: File[], next: string[]): void {
    write(next);
    setFailure(undefined);
    setStates((old) => ({
      ...old,
      ...Object.fromEntries(files.map(({ name }) => [name, "uploading…"])),
    }));
    for (const file of files) {
      chosen.set(file.name, file);
      queueUpload(draftKey, () => upload(file));
    }
  }

  /** A file takes the place of a path that ends in its name. A pattern gives way to the files. */
  function add(files: File[]): void {
    const next = takesSeveral ? entries.filter((entry) => !/[*?]/.test(entry)) : [];
    const free = [...next];
    for (const { name } of files) {
      const place = free.findIndex((entry) => entry.split("/").at(-1) === name);
      if (place < 0) next.push(name);
      else [next[place], free[place]] = [name, ""];
    }
    send(files, next);
  }

  function readAgain(): void {
    if (typed === undefined || typed.trim() === extension) return;
    note(extensionKey, typed.trim());
    setTyped(undefined);
    const files = entries.flatMap((entry) => chosen.get(entry) ?? []);
    send(
      files,
      entries.map((entry) => uploadOf(entry)?.name ?? (isDigest(entry) ? "A stored file" : entry)),
    );
  }

  const label = labelOf(form, props);
  const listed = entries.map((entry) =>
    isDigest(entry)
      ? {
          name: uploadOf(entry)?.name ?? `Stored file ${entry.slice(0, 8)}`,
          note: uploadOf(entry)?.shape.join(" × "),
        }
      : { name: entry, note: states[entry] || "not uploaded: choose it" },
  );
  return (
    <div className="files">
      <Labelled {...label} error={failure ?? label.error} wide>
        {(control) => (
          <input
            {...control}
            name={field.path}
            type="file"
            multiple={takesSeveral}
            onChange={({ target }) => {
              if (target.files?.length) add(inNameOrder(target.files));
              target.value = "";
            }}
          />
        )}
      </Labelled>
      <Labelled label="Extension">
        {(control) => (
          <input
            {...control}
            aria-label={`Extension of ${field.label}`}
            placeholder="automatic"
            value={typed ?? extension}
            onChange={({ target }) => setTyped(target.value)}
            onBlur={readAgain}
            onKeyDown={({ key }) => key === "Enter" && readAgain()}
          />
        )}
      </Labelled>
      <FileList
        label={field.label}
        files={listed}
        onReorder={(order) => write(order.map((place) => entries[place]))}
      />
    </div>
  );
}
