import { isFinished } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { hrefOf } from "../address.ts";
import { DeleteButton } from "../controls/delete-button.tsx";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";
import { type Kind, type Submitted, titleOf } from "./kinds.ts";

interface ActionsProps {
  kind: Kind;
  submission: Submitted;
  onCancelled(): void;
  onDeleted(): void;
}

/** Run again, and cancel or delete. A study's sweep is cancelled and deleted with its study. */
export function SubmissionActions(props: ActionsProps): ReactNode {
  const { kind, submission, onCancelled, onDeleted } = props;
  const { id, status, studyId } = submission;
  const { problem, run } = useAction();
  const title = titleOf(kind, submission);
  return (
    <>
      <a
        className="button"
        href={hrefOf(kind.form, { from: id })}
        aria-label={`Run again: ${title}`}
      >
        Run again
      </a>
      {studyId ? (
        <a className="button" href={hrefOf(["studies", studyId])}>
          Its study
        </a>
      ) : isFinished(status) ? (
        <DeleteButton
          name={title}
          along={kind.belongings}
          remove={(client) => client.submissions[kind.name].delete(id).then(onDeleted)}
        />
      ) : (
        <button
          type="button"
          aria-label={`Cancel ${title}`}
          onClick={() =>
            run((client) => client.submissions[kind.name].cancel(id).then(onCancelled))
          }
        >
          Cancel
        </button>
      )}
      <ErrorNotice message={problem?.detail} />
    </>
  );
}
