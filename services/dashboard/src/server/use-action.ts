import type { Client } from "@fluxfloor/client";
import { type Problem, toProblem } from "@fluxfloor/contracts";
import { useState } from "react";
import { noteRefusal, useConnection } from "./connection.ts";

export interface Action {
  busy: boolean;
  /** Why the last attempt failed. */
  problem: Problem | undefined;
  /** Does nothing while another is under way. */
  run(task: (client: Client) => Promise<unknown>): Promise<void>;
}

/** Something that the user asks the server to do. */
export function useAction(): Action {
  const { client } = useConnection();
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<Problem>();
  async function run(task: (client: Client) => Promise<unknown>): Promise<void> {
    if (busy) return;
    setBusy(true);
    setProblem(undefined);
    try {
      await task(client);
    } catch (error) {
      noteRefusal(error);
      setProblem(toProblem(error));
    }
    setBusy(false);
  }
  return { busy, problem, run };
}
