import type { Submission, SubmissionKind } from "@fluxfloor/client";
import { isFinished } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { goTo } from "../address.ts";
import { Badge } from "../controls/badge.tsx";
import { Heading } from "../controls/heading.tsx";
import { ErrorNotice, Loaded } from "../controls/notices.tsx";
import { useResource } from "../server/use-resource.ts";
import { type Kind, titleOf } from "./kinds.ts";
import { SubmissionActions } from "./submission-actions.tsx";

export interface ViewProps<Document> {
  submission: Document;
  /** Draws the title, actions, status and any error, with the view's own buttons and byline. */
  header(own: { buttons?: ReactNode; byline?: ReactNode }): ReactNode;
}

interface PageProps<K extends SubmissionKind> {
  kind: Kind<K>;
  id: string;
  View(props: ViewProps<Submission[K]["document"]>): ReactNode;
}

/** Follows one submission until it has finished. */
export function SubmissionPage<K extends SubmissionKind>(props: PageProps<K>): ReactNode {
  const { kind, id, View } = props;
  const resource = useResource([id], (client) => client.submissions[kind.name].get(id), {
    every: ({ status }) => (isFinished(status) ? undefined : 500),
  });
  const submission = resource.data;
  if (!submission) return <Loaded resource={resource}>{() => null}</Loaded>;
  const header: ViewProps<unknown>["header"] = ({ buttons, byline }) => (
    <>
      <Heading title={titleOf(kind, submission)}>
        {buttons}
        <SubmissionActions
          kind={kind}
          submission={submission}
          onCancelled={resource.reload}
          onDeleted={() => goTo([kind.section])}
        />
      </Heading>
      <p className="byline">
        <span role="status">
          <Badge state={submission.status} />
        </span>
        {byline}
      </p>
      <ErrorNotice message={submission.error?.message} />
    </>
  );
  return <View submission={submission} header={header} />;
}
