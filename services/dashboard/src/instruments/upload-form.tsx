import type { Client } from "@fluxfloor/client";
import { type ReactNode, type SyntheticEvent, useState } from "react";
import { Labelled } from "../controls/labelled.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";

/** An import option: a choice where it has `choices`, and otherwise text. Empty, it is not sent. */
export interface UploadOption {
  name: string;
  label: string;
  choices?: [value: string, label: string][];
  placeholder?: string;
}

interface Version {
  name: string;
  digest: string;
}

/** What an upload did to its name, given the newest versions from before it. */
export function describeUpload({ name, digest }: Version, before: Version[]): string {
  const replaced = before.find((version) => version.name === name)?.digest;
  if (replaced === undefined) return `Added ${name}.`;
  if (replaced === digest) return `${name} already had this content, so nothing changed.`;
  return `The name ${name} was in use, so this file is its new version. New sweeps and schedules take it. Earlier sweeps keep the old version, which is ${name}@${replaced}.`;
}

interface UploadFormProps {
  noun: string;
  fileHint: string;
  options: UploadOption[];
  /** Gives what to tell the user, unless it leaves the page. */
  upload(
    client: Client,
    name: string,
    file: File,
    options: Record<string, string>,
  ): Promise<string | undefined>;
}

export function UploadForm({ noun, fileHint, options, upload }: UploadFormProps): ReactNode {
  const { busy, problem, run } = useAction();
  const [outcome, setOutcome] = useState<string>();
  const errorAt = (name: string): string | undefined =>
    problem?.errors.find(({ path }) => path === name)?.message;

  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const values = new FormData(event.currentTarget);
    const file = values.get("file") as File;
    const name = String(values.get("name")) || file.name.replace(/(\.[^.]+)?(\.gz)?$/, "");
    const given = options
      .map((option) => [option.name, String(values.get(option.name))])
      .filter(([, value]) => value !== "");
    setOutcome(undefined);
    void run(async (client) =>
      setOutcome(await upload(client, name, file, Object.fromEntries(given))),
    );
  }

  return (
    <form onSubmit={submit}>
      <fieldset>
        <legend>Upload {noun}</legend>
        <div className="fields">
          <Labelled label="File" hint={fileHint} wide>
            {(control) => <input {...control} name="file" type="file" required />}
          </Labelled>
          {[{ name: "name", label: "Name", placeholder: "the file's" }, ...options].map(
            ({ name, label, choices, placeholder }: UploadOption) => (
              <Labelled key={name} label={label} error={errorAt(name)}>
                {(control) =>
                  choices ? (
                    <select {...control} name={name}>
                      {choices.map(([value, text]) => (
                        <option key={value} value={value}>
                          {text}
                        </option>
                      ))}
                    </select>
                  ) : (
                    <input {...control} name={name} placeholder={placeholder} autoComplete="off" />
                  )
                }
              </Labelled>
            ),
          )}
        </div>
        <ErrorNotice message={problem?.detail} />
        {outcome && (
          <p className="notice" role="status">
            {outcome}
          </p>
        )}
        <button type="submit" className="primary" aria-busy={busy}>
          {busy ? "Uploading…" : "Upload"}
        </button>
      </fieldset>
    </form>
  );
}
