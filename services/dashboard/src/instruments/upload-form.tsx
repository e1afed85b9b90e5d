import type { Client } from "@fluxfloor/client";
import type { ReactNode, SyntheticEvent } from "react";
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

interface UploadFormProps {
  noun: string;
  fileHint: string;
  options: UploadOption[];
  upload(client: Client, name: string, file: File, options: Record<string, string>): Promise<void>;
}

export function UploadForm({ noun, fileHint, options, upload }: UploadFormProps): ReactNode {
  const { busy, problem, run } = useAction();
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
    void run((client) => upload(client, name, file, Object.fromEntries(given)));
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
        <button type="submit" className="primary" aria-busy={busy}>
          {busy ? "Uploading…" : "Upload"}
        </button>
      </fieldset>
    </form>
  );
}
