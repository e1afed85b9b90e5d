import type { Submission, SubmissionKind } from "@fluxfloor/client";
import type { ReactNode } from "react";
import { useAddress } from "../address.ts";
import { Heading } from "../controls/heading.tsx";
import { Loaded } from "../controls/notices.tsx";
import { Form } from "../form/form.tsx";
import type { Preset } from "../form/start-from.tsx";
import type { FormDefinition } from "../form/use-form.ts";
import type { Values } from "../form/values.ts";
import { useResource } from "../server/use-resource.ts";
import { type Kind, titleOf } from "./kinds.ts";

/** The parts of a form's definition that are the same for every kind of submission. */
export function submitting({
  name,
  section,
}: Kind): Pick<FormDefinition, "name" | "route" | "submit"> {
  return {
    name,
    route: () => ["POST", section],
    async submit(client, request, { idempotencyKey }) {
      const { id } = await client.submissions[name].submit(request as never, { idempotencyKey });
      return [section, id];
    },
  };
}

interface PageProps {
  kind: Kind;
  definition: FormDefinition;
  presets: Record<string, Preset>;
  /** More actions, under the button that submits. */
  children?: ReactNode;
}

/** A submission as the preset that runs it again. */
function presetOf(
  { kind, definition }: PageProps,
  submission: Submission[SubmissionKind]["document"],
): Preset {
  const request: Values = submission.request ?? submission.spec;
  const [seed, asked] = [submission.spec, request].map((each) => (Object(each).sweep ?? each).seed);
  const notes = [
    submission.request
      ? "These are its settings, as they were submitted."
      : "What was submitted is not stored, so these settings have every default filled in, and separations in λ/D.",
    seed !== asked && `Its seed was drawn. Give the seed ${seed} for the same random draws.`,
  ];
  return {
    label: titleOf(kind, submission),
    description: notes.filter(Boolean).join(" "),
    values: definition.fromRequest?.(request, {}) ?? request,
  };
}

function RunAgain({ id, ...props }: PageProps & { id: string }): ReactNode {
  const { kind, definition, presets, children } = props;
  const preset = useResource([id], async (client) =>
    presetOf(props, await client.submissions[kind.name].get(id)),
  );
  const draftKey = `${kind.name} from ${id}`;
  return (
    <Loaded resource={preset}>
      {(again) => (
        <Form
          key={draftKey}
          draftKey={draftKey}
          definition={definition}
          presets={{ again, ...presets }}
        >
          {children}
        </Form>
      )}
    </Loaded>
  );
}

/** The address may name a submission to run again, or a preset and an instrument to start with. */
export function NewSubmissionPage(props: PageProps): ReactNode {
  const { kind, definition, presets, children } = props;
  const { query } = useAddress();
  const [from, named, instrument] = ["from", "preset", "instrument"].map((key) => query.get(key));
  const { values } =
    presets[Object.keys(presets).find((name) => name === named) ?? Object.keys(presets)[0]];
  const draftKey = [kind.name, named, instrument].join(" ");
  return (
    <>
      <Heading title={`New ${kind.name}`} />
      {from ? (
        <RunAgain {...props} id={from} />
      ) : (
        <Form
          key={draftKey}
          {...{ draftKey, definition, presets }}
          start={instrument ? { ...values, instrument } : values}
        >
          {children}
        </Form>
      )}
    </>
  );
}
