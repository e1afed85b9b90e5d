import type { ReactNode } from "react";
import { remember, useAddress } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Choice } from "../controls/labelled.tsx";
import { Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { STUDY_PRESETS } from "./presets.ts";
import { StudyForm } from "./study-form.tsx";

function RunAgain({ id }: { id: string }): ReactNode {
  const study = useResource([id], (client) => client.getStudy(id));
  return <Loaded resource={study}>{({ spec }) => <StudyForm key={id} start={spec} />}</Loaded>;
}

export function NewStudyPage(): ReactNode {
  const { query } = useAddress();
  const from = query.get("from");
  const names = Object.keys(STUDY_PRESETS);
  const preset = names.find((name) => name === query.get("preset")) ?? names[0];
  return (
    <>
      <Heading title="New study" />
      {from ? (
        <RunAgain id={from} />
      ) : (
        <>
          <div className="fields">
            <Choice
              label="Start from"
              value={preset}
              options={names.map((name) => [name, STUDY_PRESETS[name].name ?? name])}
              onChange={(name) => remember({ preset: name })}
              wide
            />
          </div>
          <StudyForm key={preset} start={STUDY_PRESETS[preset]} />
        </>
      )}
    </>
  );
}
