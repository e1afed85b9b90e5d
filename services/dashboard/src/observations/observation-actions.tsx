import { isFinished, type ObservationDocument } from "@fluxfloor/contracts";
import type { ReactNode } from "react";
import { ErrorNotice } from "../controls/notices.tsx";
import { useAction } from "../server/use-action.ts";

export function observationTitle({ name, id }: ObservationDocument): string {
  return name ?? `Observation ${id.slice(0, 8)}`;
}

interface ObservationActionsProps {
  observation: ObservationDocument;
  onCancelled(): void;
  onDeleted(): void;
}

export function ObservationActions({
  observation,
  onCancelled,
  onDeleted,
}: ObservationActionsProps): ReactNode {
  const { problem, run } = useAction();
  const { id, status } = observation;
  const title = observationTitle(observation);
  const verb = isFinished(status) ? "Delete" : "Cancel";
  function act(): void {
    if (verb === "Cancel") void run((client) => client.cancelObservation(id).then(onCancelled));
    else if (confirm(`Delete ${title}, with its frames and results?`)) {
      void run((client) => client.deleteObservation(id).then(onDeleted));
    }
  }
  return (
    <>
      <button key={verb} type="button" aria-label={`${verb} ${title}`} onClick={act}>
        {verb}
      </button>
      <ErrorNotice message={problem?.detail} />
    </>
  );
}
