import type { SweepDocument } from "@fluxfloor/contracts";
import { type ReactNode, useState } from "react";
import { remember, useAddress } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { SWEEP, titleOf } from "../submissions/kinds.ts";
import type { Draft } from "./draft.ts";
import { PRESETS } from "./presets.ts";
import { SweepForm } from "./sweep-form.tsx";

function FromPreset(): ReactNode {
  const { query } = useAddress();
  const names = Object.keys(PRESETS);
  const preset = names.find((name) => name === query.get("preset")) ?? names[0];
  const { sweep, description } = PRESETS[preset];
  const [draft, setDraft] = useState<Draft>({
    ...sweep,
    instrument: query.get("instrument") ?? sweep.instrument,
  });
  function startFrom(name: string): void {
    remember({ preset: name });
    setDraft({ ...PRESETS[name].sweep, instrument: draft.instrument });
  }
  return (
    <>
      <div className="fields">
        <Choice
          label="Start from"
          hint={description}
          value={preset}
          options={names.map((name) => [name, PRESETS[name].label])}
          onChange={startFrom}
          wide
        />
      </div>
      <SweepForm draft={draft} onChange={setDraft} />
    </>
  );
}

function FromSweep({ sweep }: { sweep: SweepDocument }): ReactNode {
  const [draft, setDraft] = useState<Draft>(sweep.spec);
  return (
    <>
      <p className="hint">
        These are the settings of {titleOf(SWEEP, sweep)}, its seed included. Clear the seed for new
        random draws.
      </p>
      <SweepForm draft={draft} onChange={setDraft} />
    </>
  );
}

function RunAgain({ id }: { id: string }): ReactNode {
  const sweep = useResource([id], (client) => client.getSweep(id));
  return <Loaded resource={sweep}>{(data) => <FromSweep key={id} sweep={data} />}</Loaded>;
}

export function NewSweepPage(): ReactNode {
  const { query } = useAddress();
  const from = query.get("from");
  return (
    <>
      <Heading title={query.has("schedule") ? "New schedule" : "New sweep"} />
      {from ? <RunAgain id={from} /> : <FromPreset />}
    </>
  );
}
