import type { Scoring } from "@fluxfloor/contracts";
import { formatCount, formatFlux, formatPosition } from "@fluxfloor/report/numbers";
import { describeMisfit, describeSearch, rankedCells } from "@fluxfloor/report/scores";
import { type ReactNode, type SyntheticEvent, useRef, useState } from "react";
import { DataTable } from "../controls/data-table.tsx";
import { saveFile } from "../controls/download.tsx";
import { FileList, inNameOrder } from "../controls/file-list.tsx";
import { Labelled } from "../controls/labelled.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";
import type { TabProps } from "./tab-props.ts";

const MOST_ROWS = 20;

interface Scored {
  scoring: Scoring;
  /** The files' names, in the order in which they were joined. */
  names: string[];
}

function Scores({ scoring, names }: Scored): ReactNode {
  const cautions = [...describeMisfit(scoring), ...scoring.warnings.map(({ message }) => message)];
  const { length } = scoring.items;
  return (
    <section className="card" aria-label="Scores">
      {cautions.length > 0 && (
        <div className={`notice ${scoring.fit.ok === false ? "error" : "warning"}`} role="alert">
          {cautions.map((text) => (
            <p key={text}>{text}</p>
          ))}
        </div>
      )}
      <p className="hint">Scored, in this order: {names.join(", ")}</p>
      <p>{describeSearch(scoring)}</p>
      <DataTable
        label="Cells by p-value"
        columns={["Detector", "Position", "Cutoff", "Standard score", "p-value", "Flux ratio"]}
        rows={rankedCells(scoring)
          .slice(0, MOST_ROWS)
          .map((cell) => [
            cell.detector,
            formatPosition(cell),
            cell.cutoff ?? "–",
            cell.standardScore.toFixed(2),
            cell.pValue.toPrecision(3),
            `${formatFlux(cell.fluxRatio, 3)} ± ${formatFlux(cell.fluxRatioError)}`,
          ])}
      />
      <p className="hint">
        {length > MOST_ROWS && `These are the first ${MOST_ROWS} of ${formatCount(length)} cells. `}
        A row's p-value holds only if that cell was chosen beforehand.
      </p>
      <button
        type="button"
        onClick={() => saveFile("scores.json", JSON.stringify(scoring, null, 2))}
      >
        Download every cell
      </button>
    </section>
  );
}

interface FrameFilesProps {
  label: string;
  hint: string;
  files: File[];
  onChange(files: File[]): void;
}

/** Frames are joined in the order shown, which decides which roll is the first. */
function FrameFiles({ label, hint, files, onChange }: FrameFilesProps): ReactNode {
  return (
    <Labelled label={label} hint={hint} wide>
      {(control) => (
        <>
          <input
            {...control}
            type="file"
            multiple
            onChange={(event) => onChange(inNameOrder(event.target.files ?? []))}
          />
          <FileList
            label={label}
            files={files}
            onReorder={(order) => onChange(order.map((place) => files[place]))}
          />
        </>
      )}
    </Labelled>
  );
}

export function ScoreTab({ sweep: { id, spec, status } }: Pick<TabProps, "sweep">): ReactNode {
  const { busy, problem, clear, run } = useAction();
  const [scored, setScored] = useState<Scored>();
  // Scores belong to the form as it was sent, even those that are still on their way.
  const edits = useRef(0);
  const forget = (): void => {
    edits.current++;
    setScored(undefined);
    clear();
  };
  const [chosen, setChosen] = useState<Record<string, File[]>>({ frames: [], reference: [] });
  const filesOf = (field: string): Pick<FrameFilesProps, "files" | "onChange"> => ({
    files: chosen[field],
    onChange(files) {
      setChosen({ ...chosen, [field]: files });
      forget();
    },
  });
  if (spec.visit) {
    return (
      <p className="notice">
        Frames cannot be scored against a sweep with a visit. To search the frames of a real visit,
        submit <a href="#/observations/new">an observation</a>.
      </p>
    );
  }
  if (status !== "completed")
    return <p className="waiting">Frames are scored against a completed sweep.</p>;
  const options = [
    { name: "starPeak", label: "Star's peak in a frame", fallback: "1: contrast units" },
    { name: "extension", label: "Extension", fallback: "SCI, or the only one" },
    ...(spec.referenceFrames
      ? [{ name: "referenceStarPeak", label: "Reference star's peak", fallback: "the star's" }]
      : []),
  ];

  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const [values, files] = [new FormData(event.currentTarget), new FormData()];
    for (const [field, own] of Object.entries(chosen)) {
      for (const file of own) files.append(field, file);
    }
    const given = options.map(({ name }) => [name, String(values.get(name)).trim() || undefined]);
    const names = [...files.values()].map((file) => (file as File).name);
    const sentAt = edits.current;
    setScored(undefined);
    void run(async (client) => {
      const scoring = await client.scoreFrames(id, files, Object.fromEntries(given));
      if (edits.current === sentAt) setScored({ scoring, names });
    });
  }

  return (
    <>
      <form onSubmit={submit} onChange={forget}>
        <fieldset>
          <legend>Score your own frames against this sweep</legend>
          <div className="fields">
            <FrameFiles
              label="Frames"
              hint={`${spec.framesPerDataset} frames as FITS, NPY or NPZ: one cube, or a file for each`}
              {...filesOf("frames")}
            />
            {Boolean(spec.referenceFrames) && (
              <FrameFiles
                label="Reference frames"
                hint={`${spec.referenceFrames} frames`}
                {...filesOf("reference")}
              />
            )}
            {options.map(({ name, label, fallback }) => (
              <Labelled
                key={name}
                label={label}
                error={problem?.errors.find(({ path }) => path === name)?.message}
              >
                {(control) => (
                  <input {...control} name={name} placeholder={fallback} autoComplete="off" />
                )}
              </Labelled>
            ))}
          </div>
          <ErrorNotice message={problem?.detail} />
          <button
            type="submit"
            className="primary"
            disabled={chosen.frames.length === 0}
            aria-busy={busy}
          >
            {busy ? "Scoring…" : "Score"}
          </button>
        </fieldset>
      </form>
      {scored && <Scores {...scored} />}
    </>
  );
}
