import type { Client } from "@fluxfloor/client";
import type { ReactNode } from "react";
import { useAction } from "../server/use-action.ts";
import { ErrorNotice } from "./notices.tsx";

interface DeleteButtonProps {
  name: string;
  /** What goes with it, such as "all its versions". */
  along: string;
  remove(client: Client): Promise<unknown>;
}

/** Asks first, and shows why the server refused. */
export function DeleteButton({ name, along, remove }: DeleteButtonProps): ReactNode {
  const { problem, run } = useAction();
  const ask = (): void => {
    if (confirm(`Delete ${name} and ${along}?`)) void run(remove);
  };
  return (
    <>
      <button type="button" aria-label={`Delete ${name}`} onClick={ask}>
        Delete
      </button>
      <ErrorNotice message={problem?.detail} blockers={problem?.blockers} />
    </>
  );
}
