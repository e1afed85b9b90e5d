import { type ReactNode, type SyntheticEvent, useState } from "react";
import { goTo } from "../address.ts";
import { Choice, Labelled } from "../controls/labelled.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";
import { useResource } from "../server/use-resource.ts";
import { type Entry, requestOf } from "./form-request.ts";

const FRAMES: Entry[] = [
  {
    path: "science",
    label: "Science frames",
    type: "files",
    hint: "FITS, NPY or NPZ: a cube, one for each roll, or single frames",
  },
  {
    path: "reference",
    label: "Reference frames",
    type: "files",
    hint: "Of a star of any brightness. Two rolls can do without",
  },
  { path: "name", label: "Name", type: "text" },
  {
    path: "starPeak",
    label: "Star's peak",
    hint: "Counts in its unocculted peak pixel, in one frame. Empty for contrast",
  },
  {
    path: "rollDeg",
    label: "Roll (°)",
    hint: "How far a companion turns, from +column to +row. Empty for one roll",
  },
  { path: "extension", label: "Extension", type: "text", hint: "Default: SCI, or the only cube" },
];

const PSF: Entry[] = [
  { path: "instrument.psf", label: "PSF", type: "file", hint: "One image of the unocculted star" },
  {
    path: "instrument.center",
    label: "Star's row, column",
    type: "list",
    hint: "In the frames, from 0",
  },
  { path: "instrument.pixelsPerLambdaD", label: "Pixels per λ/D" },
  { path: "instrument.masPerPixel", label: "Mas per pixel", hint: "Optional" },
  { path: "instrument.darkHole.innerLambdaD", label: "Inner edge (λ/D)" },
  { path: "instrument.darkHole.outerLambdaD", label: "Outer edge (λ/D)" },
  {
    path: "instrument.psfCenter",
    label: "PSF's row, column",
    type: "list",
    hint: "Default: its brightest pixel",
  },
  {
    path: "instrument.throughput",
    label: "Throughput",
    type: "list",
    hint: "Pairs of λ/D and the peak's share: [3, 0.5], [5, 1]",
  },
];

const STORED: Entry[] = [{ path: "masPerLambdaD", label: "Mas per λ/D", hint: "Optional" }];

const SEARCH: Entry[] = [
  {
    path: "highPassLambdaD",
    label: "High pass (λ/D)",
    hint: "Removes dust and background. Default: none",
  },
  { path: "target.fpr", label: "False positive rate", hint: "Default: 0.01" },
  { path: "target.tpr", label: "True positive rate", hint: "Default: 0.9" },
  {
    path: "detectors",
    label: "Detectors",
    type: "list",
    hint: 'As {"kind": "learned"}, …. Default: raw, pooled',
  },
  {
    path: "known",
    label: "Known companions",
    type: "list",
    hint: 'As {"separation": 4, "angleDeg": 90}, …',
  },
];

export function ObservationForm(): ReactNode {
  const { busy, problem, run } = useAction();
  const [stored, setStored] = useState("");
  const instruments = useResource([], (client) => client.listInstruments());
  const optics = stored ? STORED : PSF;

  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const values = new FormData(event.currentTarget);
    values.set("instrument", stored);
    const entries: Entry[] = [
      ...FRAMES,
      { path: "instrument", label: "", type: "text" },
      ...optics,
      ...SEARCH,
    ];
    void run(async (client) => {
      const { id } = await client.submitObservation(await requestOf(client, values, entries));
      goTo(["observations", id]);
    });
  }

  const fields = (entries: Entry[]): ReactNode =>
    entries.map(({ path, label, hint, type }) => (
      <Labelled
        key={path}
        label={label}
        hint={hint}
        error={problem?.errors.find((error) => error.path.split("[")[0] === path)?.message}
        wide={type?.startsWith("file")}
      >
        {(control) => (
          <input
            {...control}
            name={path}
            type={type?.startsWith("file") ? "file" : "text"}
            multiple={type === "files"}
            autoComplete="off"
          />
        )}
      </Labelled>
    ));

  return (
    <form onSubmit={submit}>
      <fieldset>
        <legend>Search new frames</legend>
        <div className="fields">{fields(FRAMES)}</div>
      </fieldset>
      <fieldset>
        <legend>Their instrument</legend>
        <div className="fields">
          <Choice
            label="Instrument"
            value={stored}
            options={[["", "one PSF image"], ...(instruments.data ?? []).map(({ name }) => name)]}
            onChange={setStored}
          />
          {fields(optics)}
        </div>
      </fieldset>
      <fieldset>
        <legend>The search</legend>
        <div className="fields">{fields(SEARCH)}</div>
      </fieldset>
      <ErrorNotice message={problem?.detail} />
      <button type="submit" className="primary" aria-busy={busy}>
        {busy ? "Uploading…" : "Search"}
      </button>
    </form>
  );
}
